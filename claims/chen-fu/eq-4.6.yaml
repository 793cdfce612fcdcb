title: The Leibniz rule applied to x times 1/x
source: Chen and Fu, (4.6)
position: 4.15
include: _peak-grammar
for: n >= 1
claim:
  - subs(D^n(x^-1 x), y = 1) = 0 = sum(binomial(n, j) subs(D^j(x^-1), y = 1) subs(D^(n-j)(x), y = 1) for j in 0..n)
  - 0 = sum(binomial(n, j) (-1)^j x^-1 (1 - x^2)^floor(j/2) subs(D^(n-j)(x), y = 1) for j in 0..n)
expect: proved
