title: D is additive
source: Chen and Fu, Section 1
position: 1.1
include: _free
claim: D(u[0] + v[0]) = D(u[0]) + D(v[0])
expect: proved
