title: Gen is additive
source: Chen and Fu, (1.2)
position: 1.6
include: _free
claim: Gen(u[0] + v[0], t) = Gen(u[0], t) + Gen(v[0], t)
expect: proved
