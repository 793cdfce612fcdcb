title: A linear relation between Gen of v/u and Gen of v^2/u
source: Chen and Fu, (4.14)
position: 4.27
include: _auxiliary
claim: -(v^2 - 2u) Gen(u^-1 v, t) = 2v exp(t) - v exp(t) Gen(u^-1 v^2, t)
expect: proved
