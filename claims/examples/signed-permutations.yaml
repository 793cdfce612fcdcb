title: The generating function of descents of type B
letters: x, t
define:
  B(n): sum(x^count(i in 0..n-1 if p[i] > p[i+1]) for p in signed_permutations(n))
claim: sum(B(n) t^n / n! for n in 0..inf) = (1 - x) exp((1 - x) t) / (1 - x exp(2 (1 - x) t))
expect: proved
