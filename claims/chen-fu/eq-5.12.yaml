title: The size of that union
source: Chen and Fu, (5.12)
position: 5.27
include: _phi
for: n >= 3, p in permutations(n), k in 2..n-1
claim: c[k-2] > c[k-1] <= c[k] implies len(V(k + 1)) = len(U(k)) + len(above(k))
from: eq-5.11
expect: proved
