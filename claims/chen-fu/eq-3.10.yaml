title: Even derivatives of y/x
source: Chen and Fu, (3.10)
position: 3.17
include: _andre
for: m >= 0
claim: D^(2m)(x^-1 y) = x^-1 y (y^2 - 2x)^m
expect: proved
