# verdict: proved checked
grammar: a -> a b, b -> a b
define:
  delta(a, b): 1 if a = b else 0
for: n >= 0
claim: sum((-1)^k binomial(n,k) for k in 0..n) = delta(n, 0)
