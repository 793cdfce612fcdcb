title: The last step of the code gives the parity of the root's degree
source: Chen and Fu, Lemma 5.3
position: 5.36
include: _phi
for: n >= 1, p in permutations(n)
claim:
  - c[n-1] = 1 implies degree(Phi(p), 0) mod 2 = 0
  - c[n-1] = 0 implies degree(Phi(p), 0) mod 2 = 1
from: lemmas/phi-is-tree, lemmas/parents, lemmas/all-used, lemmas/roots-parity, lemmas/code-bounds
expect: proved
