title: The Eulerian numbers are the coefficients of the Eulerian polynomial
source: Chen and Fu, Section 2
position: 2.1
include: _eulerian
define:
  a(n, m): count(p in permutations(n) if ascents(p) = m - 1)
for: n >= 1
claim: A(n, x) = sum(a(n, m) x^m for m in 1..n)
expect: proved
