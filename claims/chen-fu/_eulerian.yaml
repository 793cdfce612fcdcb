grammar: x -> xy, y -> xy
define:
  A(n, x): sum(x^(ascents(p) + 1) for p in permutations(n))
  asc_c(s): count(i in 1..len(s) if i < s[i])
  des_c(s): count(i in 1..len(s) if i > s[i])
  A(n, x, y): sum(x^asc_c(s) y^des_c(s) for s in cyclic_permutations(n + 1))
include: _gaps
