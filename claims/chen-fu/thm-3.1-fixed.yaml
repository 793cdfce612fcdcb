title: The generating function of Foata and Schutzenberger, with E(0) = y
source: Chen and Fu, Theorem 3.1, with its first term stated
position: 3.8
include: _andre
define:
  E(0, x, y): y
claim: >-
  sum(E(n, x, y) / n! * t^n for n in 0..inf) = (x r + y (2x - y^2) sin(t r) - (x - y^2) r cos(t r)) /
  ((x - y^2) sin(t r) + y r cos(t r))
corrects: thm-3.1
expect: proved
