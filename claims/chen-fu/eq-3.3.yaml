title: The Euler numbers have the generating function sec + tan
source: Chen and Fu, (3.3)
position: 3.9
include: _andre
define:
  E(0, x, y): y
  alternating(p): all((p[i] > p[i+1] iff i mod 2 = 1) for i in 1..len(p)-1)
claim:
  - sum(E(n, 1, 1) / n! * t^n for n in 0..inf) = sec(t) + tan(t)
  - sum(count(p in permutations(n) if alternating(p)) / n! * t^n for n in 0..inf) = sec(t) + tan(t)
expect: proved
