title: D of 1/x and of y/x
source: Chen and Fu, (2.3) and the line before it
position: 2.11
include: _eulerian
claim:
  - D(x^-1) = -x^-2 D(x) = -x^-1 y
  - D(x^-1 y) = x^-1 D(y) + y D(x^-1) = x^-1 y (x - y)
  - D(x - y) = 0
expect: proved
