title: The recurrence in two letters
source: Chen and Fu, the display after (2.5)
position: 2.14
include: _eulerian
for: n >= 1
claim: (x - y) x^-1 D^n(x) = sum(binomial(n, k) x^-1 y D^k(x) (x - y)^(n-k) for k in 0..n-1)
expect: proved
