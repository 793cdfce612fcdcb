title: Binary increasing trees with no lone child are counted by the tangent
letters: t
define:
  a(n): count(T in binary_increasing_trees(n) if all(degree(T, v) != 1 for v in vertices(T)))
claim: sum(a(n) t^(n+1) / (n + 1)! for n in 0..inf) = tan(t)
expect: proved
