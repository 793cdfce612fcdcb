title: D of v^2/u and of v/u
source: Chen and Fu, the displays before (4.11) and (4.12)
position: 4.21
include: _auxiliary
claim:
  - D(u^-1 v^2) = -(u^-1 v)^2 (v^2 - 2u)
  - D(u^-1 v) = u^-1 v (1 - u^-1 v^2)
expect: proved
