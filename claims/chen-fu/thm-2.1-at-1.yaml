title: At y = 1 the grammar gives the Eulerian polynomial
source: Chen and Fu, Section 2, after Theorem 2.1
position: 2.8
include: _eulerian
for: n >= 1
claim: subs(D^n(x), y = 1) = A(n, x)
expect: proved
