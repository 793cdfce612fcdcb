# verdict: proved checked inconclusive
letters: t
claim: coeff(prod((1 + t^(2n))^(1/t^n) for n in 1..inf), t, 1) = 1
