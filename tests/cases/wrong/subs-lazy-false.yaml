# verdict: refuted inconclusive error
letters: x, t
claim: coeff(subs(exp(t^2 / x), t = x), x, 1) = 0
