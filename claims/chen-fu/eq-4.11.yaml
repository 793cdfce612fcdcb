title: The derivative of Gen of v^2/u, one way
source: Chen and Fu, (4.11)
position: 4.22
include: _auxiliary
claim: diff(Gen(u^-1 v^2, t), t) = Gen(D(u^-1 v^2), t) = -Gen(u^-1 v, t)^2 Gen(v^2 - 2u, t)
expect: proved
