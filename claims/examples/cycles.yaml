title: Permutations whose cycles all have odd length
letters: t
define:
  a(n): count(p in permutations(n) if all(len(c) mod 2 = 1 for c in cycles_of(p)))
claim: sum(a(n) t^n / n! for n in 0..inf) = sqrt((1 + t) / (1 - t))
expect: proved
