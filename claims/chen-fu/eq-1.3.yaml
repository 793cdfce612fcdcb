title: Gen is multiplicative
source: Chen and Fu, (1.3)
position: 1.7
include: _free
claim: Gen(u[0] v[0], t) = Gen(u[0], t) Gen(v[0], t)
expect: proved
