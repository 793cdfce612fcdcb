title: The other numbers of that code, in four cases
source: Chen and Fu, (5.18)
position: 5.43
note: This only restates the construction of Psi.
include: _psi
for: n >= 3, T in increasing_trees(n), k in 1..n-2
claim:
  - M(k + 2) = U(k + 2) and c[k+1] > c[k+2] implies c[k] = len(M(k + 1))
  - M(k + 2) = U(k + 2) and c[k+1] <= c[k+2] implies c[k] = n - k - len(M(k + 1))
  - M(k + 2) = V(k + 2) and c[k+1] > c[k+2] implies c[k] = n - k - len(M(k + 1))
  - M(k + 2) = V(k + 2) and c[k+1] <= c[k+2] implies c[k] = len(M(k + 1))
  - M(k + 2) = U(k + 2) or M(k + 2) = V(k + 2)
from: lemmas/psi-recurrence, lemmas/psi-new-vertex
expect: proved
limits: {effort: 100000}
