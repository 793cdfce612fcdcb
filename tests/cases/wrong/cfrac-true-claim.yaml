# verdict: proved checked inconclusive error
letters: t
claim: coeff(cfrac((1 if k = 2 else t) / 1 for k in 1..inf), t, 1) = 1/2
