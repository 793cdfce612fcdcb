title: At y = 1 the grammar gives the second-order Eulerian polynomial
source: Chen and Fu, Section 2, after Theorem 2.3
position: 2.21
include: _stirling
for: n >= 1
claim: subs(D^n(x), y = 1) = sum(C(n, m) x^m for m in 1..n)
expect: proved
