title: v^2 - 2u is a constant for D
source: Chen and Fu, the lines after (4.13)
position: 4.26
include: _auxiliary
claim:
  - D(v^2 - 2u) = 0
  - Gen(v^2 - 2u, t) = v^2 - 2u
  - Gen(1 - u^-1 v^2, t) = 1 - Gen(u^-1 v^2, t)
expect: proved
