title: The Leibniz rule applied to x times y/x
source: Chen and Fu, (2.5)
position: 2.13
include: _eulerian
for: n >= 1
claim: D^n(x) = D^n(y) = D^n(x x^-1 y) = sum(binomial(n, k) D^k(x) D^(n-k)(x^-1 y) for k in 0..n)
expect: proved
