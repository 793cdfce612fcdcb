title: Gen of y in terms of Gen of y/x
source: Chen and Fu, (3.8)
position: 3.15
include: _andre
claim: Gen(y, t) = (1 - diff(Gen(x^-1 y, t), t)) / Gen(x^-1 y, t)
expect: proved
