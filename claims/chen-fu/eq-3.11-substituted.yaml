title: Gen of y is the right side of (3.2)
source: Chen and Fu, the end of the proof of Theorem 3.1
position: 3.19
include: _andre
claim: Gen(y, t) = (x r + y (2x - y^2) sin(t r) - (x - y^2) r cos(t r)) / ((x - y^2) sin(t r) + y r cos(t r))
expect: proved
