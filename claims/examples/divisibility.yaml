title: The degree of an Eulerian polynomial, and its factor 1 + x
letters: x
define:
  A(n): sum(eulerian(n, k) x^k for k in 0..n)
for: n >= 1
claim:
  - degree(A(n), x) = n - 1
  - divides(1 + x, A(2n))
limits: {order: 15}
