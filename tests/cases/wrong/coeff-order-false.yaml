# verdict: refuted inconclusive
letters: x, t
claim: coeff(coeff(exp(t) / (t - x), x, 0), t, 0) = 0
