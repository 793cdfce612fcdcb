title: The Eulerian grammar generates the Eulerian numbers
source: Chen and Fu, Theorem 2.1
position: 2.7
grammar: x -> xy, y -> xy
define:
  A(n, m): count(p in permutations(n) if ascents(p) = m - 1)
for: n >= 1
claim: D^n(x) = sum(A(n, m) x^m y^(n + 1 - m) for m in 1..n)
expect: proved
