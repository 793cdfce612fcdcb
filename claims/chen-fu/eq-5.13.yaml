title: In Case 2, the size of V
source: Chen and Fu, (5.13)
position: 5.28
include: _phi
for: n >= 3, p in permutations(n), k in 2..n-1
claim: c[k-2] > c[k-1] <= c[k] and lemma(k) implies len(V(k)) = len(M(k)) = n - k + 1 - c[k-1]
from: eq-5.10
expect: proved
