title: Derangements are a filter on permutations
letters: t
define:
  d(n): count(p in permutations(n) if fixed_points(p) = 0)
claim: sum(d(n) t^n / n! for n in 0..inf) = exp(-t) / (1 - t)
expect: proved
