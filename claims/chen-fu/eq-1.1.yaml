title: Differentiating Gen applies D
source: Chen and Fu, (1.1)
position: 1.5
include: _free
claim: diff(Gen(u[0], t), t) = Gen(D(u[0]), t)
expect: proved
