# verdict: refuted
# truth: refuted (f(8) = 2)
define:
  f(0): 1
  f(n): (1 + binomial(n - 1, 7)) f(n - 1)
for: n >= 0
claim: f(n) = 1
