title: D of a reciprocal
source: Chen and Fu, Section 1
position: 1.4
include: _free
claim:
  - D(u[0]^-1) = -u[0]^-2 D(u[0])
  - D(u[0] u[0]^-1) = 0
expect: proved
