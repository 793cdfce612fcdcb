title: The derivative of that product
source: Chen and Fu, (3.5)
position: 3.11
include: _andre
claim: diff(Gen(x^-1 y, t), t) = diff(Gen(x^-1, t), t) Gen(y, t) + Gen(x^-1, t) diff(Gen(y, t), t)
expect: proved
