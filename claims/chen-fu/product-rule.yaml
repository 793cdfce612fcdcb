title: D obeys the product rule
source: Chen and Fu, Section 1
position: 1.2
include: _free
claim: D(u[0] v[0]) = D(u[0]) v[0] + u[0] D(v[0])
expect: proved
