title: The second term of the derivative is 1
source: Chen and Fu, (3.7)
position: 3.13
include: _andre
claim: Gen(x^-1, t) diff(Gen(y, t), t) = Gen(x^-1, t) Gen(D(y), t) = Gen(x^-1, t) Gen(x, t) = 1
expect: proved
