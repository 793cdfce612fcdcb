title: The derivatives of 1/x at y = 1
source: Chen and Fu, the display after (4.5)
position: 4.14
include: _peak-grammar
for: j >= 0
claim: subs(D^j(x^-1), y = 1) = (-1)^j x^-1 (1 - x^2)^floor(j/2)
expect: proved
