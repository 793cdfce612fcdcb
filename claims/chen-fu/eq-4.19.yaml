title: The same with t replaced by u t
source: Chen and Fu, (4.19)
position: 4.37
include: _peak-numbers
letters: u, t
claim: >-
  sum(t^n / n! * sum(T(n, k) (1 - u^2)^k for k in 0..floor(n/2)) for n in 0..inf) = u / (u cosh(u t) - sinh(u
  t))
expect: proved
