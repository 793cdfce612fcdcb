title: A differential relation between Gen of y/x and Gen of y
source: Chen and Fu, the display after (3.7)
position: 3.14
include: _andre
claim: diff(Gen(x^-1 y, t), t) = 1 - Gen(x^-1 y, t) Gen(y, t)
expect: proved
