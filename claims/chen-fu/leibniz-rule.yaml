title: The Leibniz rule for powers of D
source: Chen and Fu, Section 1
position: 1.3
include: _free
for: n >= 0
claim: D^n(u[0] v[0]) = sum(binomial(n, k) D^k(u[0]) D^(n-k)(v[0]) for k in 0..n)
expect: proved
