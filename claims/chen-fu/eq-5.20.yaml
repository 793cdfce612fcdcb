title: M is a nonempty set of unused vertices
source: Chen and Fu, (5.20)
position: 5.45
include: _psi
for: n >= 2, T in increasing_trees(n), k in 2..n
claim: 1 <= len(M(k)) <= n - len(psi_step(T, k - 1).I) = n - k + 1
from: lemmas/psi-split, lemmas/psi-next-size, lemmas/psi-vertices
expect: proved
