# verdict: refuted inconclusive error
letters: x, t
for: n >= 0
claim: n coeff(subs(exp(t^2 / x), t = x), x, 1) = 0
