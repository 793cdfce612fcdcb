title: Set partitions by blocks and singletons
letters: x, y, t
define:
  B(n): sum(x^len(P) y^count(b in P if len(b) = 1) for P in set_partitions(n))
claim: sum(B(n) t^n / n! for n in 0..inf) = exp(x (exp(t) - 1 - t + y t))
expect: proved
