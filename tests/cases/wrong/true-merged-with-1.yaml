# verdict: error inconclusive checked
# truth: error (at n = 40 a truth value is compared with 1)
define:
  g(a): 1 if a = 1 else 0
for: n >= 0
claim: g(1 if n < 40 else n > 0) = 1
