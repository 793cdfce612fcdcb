title: Odd derivatives of 1/x
source: Chen and Fu, (4.4)
position: 4.12
include: _peak-grammar
for: m >= 0
claim: D^(2m+1)(x^-1) = -x^-1 y (y^2 - x^2)^m
expect: proved
