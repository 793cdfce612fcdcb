title: In Case 2, the part of M above the new vertex
source: Chen and Fu, (5.16)
position: 5.31
include: _phi
for: n >= 3, p in permutations(n), k in 2..n-1
claim: >-
  c[k-2] > c[k-1] <= c[k] and lemma(k) implies len(above(k)) = len(M(k)) - len(up_to(k)) = (n - k +
  1 - c[k-1]) - (n - k + 1 - c[k]) = c[k] - c[k-1]
from: eq-5.15, phi-halves
expect: proved
