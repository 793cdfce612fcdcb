title: Gen of v^2/u is a product
source: Chen and Fu, (4.10)
position: 4.20
include: _auxiliary
claim: Gen(u^-1 v^2, t) = Gen(v, t) Gen(u^-1 v, t) = v exp(t) Gen(u^-1 v, t)
expect: proved
