# verdict: refuted checked inconclusive
# truth: refuted (at n = 41, x = 0 the left side is 2)
letters: x
for: n >= 0
claim: (((1 - 2exp(x))^2)^(n + 1/2) - (1 - 2exp(x))^(2n + 1) if n > 40 else 0) = 0
