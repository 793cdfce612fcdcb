title: At y = 1 the grammar gives the peak polynomial in x^2
source: Chen and Fu, the display after (4.6)
position: 4.16
include: _peak-grammar, _peak-polynomials
for: n >= 0
claim: subs(D^n(x), y = 1) = x T(n, x^2)
expect: proved
