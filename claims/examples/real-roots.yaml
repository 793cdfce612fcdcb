title: Eulerian polynomials are real-rooted, and each interlaces the next
letters: x
define:
  A(n): sum(eulerian(n, k) x^k for k in 0..n)
for: n >= 1
claim:
  - real_rooted(A(n), x)
  - interlaces(A(n), A(n + 1), x)
limits: {order: 20}
