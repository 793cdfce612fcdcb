title: Each step of Psi undoes the same step of Phi
source: Chen and Fu, the combinatorial proof of Theorem 5.1
position: 5.46
include: _phi
for: n >= 2, p in permutations(n), k in 2..n
claim:
  - psi_step(Phi(p), k).i = i(k)
  - psi_step(Phi(p), k).J = J(k)
  - psi_step(Phi(p), k).M = M(k)
  - psi_code(Phi(p))[k-1] = c[k-1]
from: lemmas/phi-is-tree, lemmas/same-steps, lemmas/same-m, lemmas/same-code
expect: proved
