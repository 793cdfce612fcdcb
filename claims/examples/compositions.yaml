title: Compositions into odd parts
letters: t
define:
  a(n): count(c in compositions(n) if all(part mod 2 = 1 for part in c))
claim: sum(a(n) t^n for n in 1..inf) = t / (1 - t - t^2)
expect: proved
