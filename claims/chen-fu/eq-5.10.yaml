title: In Case 2, M is V
source: Chen and Fu, (5.10)
position: 5.25
note: This only restates the construction of Phi.
include: _phi
for: n >= 3, p in permutations(n), k in 2..n-1
claim: c[k-2] > c[k-1] <= c[k] implies M(k) = V(k)
from: phi-choice
expect: proved
