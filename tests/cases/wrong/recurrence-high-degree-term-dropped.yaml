# verdict: refuted checked inconclusive
# truth: refuted (f(36) = 2)
define:
  f(0): 1
  f(n): (1 + binomial(n - 1, 35)) f(n - 1)
for: n >= 0
claim: f(n) = 1
