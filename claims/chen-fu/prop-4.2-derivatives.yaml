title: The first derivatives of 1/x
source: Chen and Fu, the display before (4.4)
position: 4.11
include: _peak-grammar
claim:
  - D(x^-1) = -x^-1 y
  - D(-x^-1 y) = x^-1 (y^2 - x^2)
  - D(y^2 - x^2) = 0
expect: proved
