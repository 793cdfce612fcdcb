title: All derivatives of y/x
source: Chen and Fu, (2.4)
position: 2.12
include: _eulerian
for: n >= 0
claim: D^n(x^-1 y) = x^-1 y (x - y)^n
expect: proved
