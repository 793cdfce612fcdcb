title: Gen of y/x is a product
source: Chen and Fu, (3.4)
position: 3.10
include: _andre
claim: Gen(x^-1 y, t) = Gen(x^-1, t) Gen(y, t)
expect: proved
