title: Gen of v/u in closed form
source: Chen and Fu, Theorem 4.4, (4.9)
position: 4.18
include: _auxiliary
claim: Gen(u^-1 v, t) = v / (u cosh(t) + (v^2 - u) sinh(t))
expect: proved
