title: Dumont's polynomial at y = 1 is the Eulerian polynomial
source: Chen and Fu, (1.7)
position: 1.10
include: _eulerian
for: n >= 1
claim: A(n, x, 1) = A(n, x)
expect: proved
