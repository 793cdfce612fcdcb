title: Odd derivatives of y/x
source: Chen and Fu, (3.9)
position: 3.16
include: _andre
for: m >= 0
claim: D^(2m+1)(x^-1 y) = (1 - x^-1 y^2) (y^2 - 2x)^m
expect: proved
