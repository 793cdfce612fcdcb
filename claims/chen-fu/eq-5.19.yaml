title: Those numbers form the code of a permutation
source: Chen and Fu, (5.19)
position: 5.44
include: _psi
for: n >= 1, T in increasing_trees(n), k in 1..n
claim: 0 <= c[k] <= n - k
from: lemmas/psi-code-bounds
expect: proved
