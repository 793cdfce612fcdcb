grammar: x -> x y^2, y -> x y^2
include: _gaps
define:
  C(n, m): count(p in stirling_permutations(n) if ascents(p) = m - 1)
