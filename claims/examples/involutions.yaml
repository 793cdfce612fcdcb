title: Involutions are a filter, through the inverse
define:
  a(n): count(p in permutations(n) if inverse(p) = p)
for: n >= 2
claim: a(n) = a(n - 1) + (n - 1) a(n - 2)
