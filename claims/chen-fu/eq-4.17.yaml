title: Gen of v/u by peak numbers
source: Chen and Fu, (4.17)
position: 4.34
include: _auxiliary, _peak-numbers
claim: >-
  Gen(u^-1 v, t) = sum(t^n / n! * sum(T(n, k) (u^-1 v)^(2k+1) (1 - u^-1 v^2)^(n - 2k) (v^2 - 2u)^k for k in
  0..floor(n/2)) for n in 0..inf)
expect: proved
