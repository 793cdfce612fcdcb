title: Subsets with no two neighbours are counted by the Fibonacci numbers
letters: t
define:
  a(n): count(S in subsets(n) if not any(i + 1 in S for i in S))
claim: sum(a(n) t^n for n in 0..inf) = (1 + t) / (1 - t - t^2)
expect: proved
