title: The same, divided by Gen of v/u
source: Chen and Fu, (4.13)
position: 4.25
include: _auxiliary
claim: -Gen(u^-1 v, t) Gen(v^2 - 2u, t) = v exp(t) + v exp(t) Gen(1 - u^-1 v^2, t)
expect: proved
