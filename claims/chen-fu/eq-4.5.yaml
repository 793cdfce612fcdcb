title: Even derivatives of 1/x
source: Chen and Fu, (4.5)
position: 4.13
include: _peak-grammar
for: m >= 0
claim: D^(2m)(x^-1) = x^-1 (y^2 - x^2)^m
expect: proved
