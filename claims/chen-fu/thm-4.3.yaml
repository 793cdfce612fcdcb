title: Gessel's generating function for exterior peaks
source: Chen and Fu, Theorem 4.3, (4.7)
position: 4.17
include: _peak-polynomials
letters: t
claim: >-
  sum(T(n, x) / n! * t^n for n in 0..inf) = sqrt(1 - x) / (sqrt(1 - x) cosh(sqrt(1 - x) t) - sinh(sqrt(1 - x)
  t))
expect: proved
