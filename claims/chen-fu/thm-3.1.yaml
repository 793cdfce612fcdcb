title: The generating function of Foata and Schutzenberger, if the empty tree weighs 1
source: Chen and Fu, Theorem 3.1, (3.2)
position: 3.7
note: The sum starts at n = 0, but E(0) is never defined. The usual weight for an empty object does not fit.
include: _andre
define:
  E(0, x, y): 1
claim: >-
  sum(E(n, x, y) / n! * t^n for n in 0..inf) = (x r + y (2x - y^2) sin(t r) - (x - y^2) r cos(t r)) /
  ((x - y^2) sin(t r) + y r cos(t r))
finding: convention
expect: refuted
