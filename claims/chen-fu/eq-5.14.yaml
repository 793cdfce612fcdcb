title: In Case 2, the size of U
source: Chen and Fu, (5.14)
position: 5.29
include: _phi
for: n >= 3, p in permutations(n), k in 2..n-1
claim: c[k-2] > c[k-1] <= c[k] and lemma(k) implies len(U(k)) = c[k-1]
from: eq-5.13, phi-split
expect: proved
