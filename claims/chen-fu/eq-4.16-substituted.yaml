title: The derivatives of v/u by peak numbers
source: Chen and Fu, the display before (4.17)
position: 4.33
include: _auxiliary, _peak-numbers
for: n >= 0
claim: D^n(u^-1 v) = sum(T(n, k) (u^-1 v)^(2k+1) (1 - u^-1 v^2)^(n - 2k) (v^2 - 2u)^k for k in 0..floor(n/2))
expect: proved
