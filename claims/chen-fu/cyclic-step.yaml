title: Each of Dumont's polynomials is D of the one before
source: Chen and Fu, Section 1, after (1.7)
position: 1.12
include: _eulerian
for: n >= 1
claim: A(n + 1, x, y) = D(A(n, x, y))
expect: proved
