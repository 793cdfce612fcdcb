title: The peak numbers against the closed form of Theorem 4.4
source: Chen and Fu, the display after (4.17)
position: 4.35
include: _peak-numbers
letters: u, v, t
claim: >-
  sum(t^n / n! * sum(T(n, k) (u^-1 v)^(2k) (1 - u^-1 v^2)^(n - 2k) (v^2 - 2u)^k for k in 0..floor(n/2)) for n
  in 0..inf) = u / (u cosh(t) + (v^2 - u) sinh(t))
expect: proved
