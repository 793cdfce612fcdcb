# verdict: refuted checked inconclusive
# truth: refuted (the coefficient of x^40 is 1/40^n)
letters: x
for: n >= 1
claim: sum(x^k / k^n for k in 40..inf) = 0
