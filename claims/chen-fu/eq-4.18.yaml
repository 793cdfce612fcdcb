title: The same with v^2 = u - 1
source: Chen and Fu, (4.18)
position: 4.36
include: _peak-numbers
letters: u, t
claim: >-
  sum(t^n u^-n / n! * sum(T(n, k) (1 - u^2)^k for k in 0..floor(n/2)) for n in 0..inf) = u / (u
  cosh(t) - sinh(t))
expect: proved
