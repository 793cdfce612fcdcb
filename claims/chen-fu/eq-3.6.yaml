title: The derivative of Gen of 1/x
source: Chen and Fu, (3.6)
position: 3.12
include: _andre
claim:
  - D(x^-1) = -x^-1 y
  - diff(Gen(x^-1, t), t) = Gen(D(x^-1), t) = -Gen(x^-1 y, t)
expect: proved
