title: In Case 2, the rank of the new vertex
source: Chen and Fu, (5.15)
position: 5.30
note: This only restates the construction of Phi.
include: _phi
for: n >= 3, p in permutations(n), k in 2..n-1
claim: c[k-2] > c[k-1] <= c[k] implies len(up_to(k)) = n - k + 1 - c[k]
from: phi-rank
expect: proved
