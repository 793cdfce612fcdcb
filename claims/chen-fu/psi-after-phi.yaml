title: Psi undoes Phi
source: Chen and Fu, the combinatorial proof of Theorem 5.1
position: 5.47
for: n >= 1, p in permutations(n)
claim: Psi(Phi(p)) = p
from: lemmas/phi-is-tree, lemmas/same-ranks, lemmas/entry-is-rank
expect: proved
