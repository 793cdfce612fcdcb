title: Phi takes exactly the down-up permutations to even trees
source: Chen and Fu, Section 5, before the construction of Phi
position: 5.51
define:
  down_up(p): all((p[i] > p[i+1] iff i mod 2 = 1) for i in 1..len(p)-1)
for: n >= 1, p in permutations(n)
claim: down_up(p) iff all(degree(Phi(p), v) mod 2 = 0 for v in 1..n)
from: lemmas/phi-is-tree, lemmas/even-is-down-up, lemmas/down-up-is-even
expect: proved
