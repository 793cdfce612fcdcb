# verdict: proved checked inconclusive
letters: x, t
claim: coeff(exp(t) / (t - x), x, 0) = exp(t) / t
