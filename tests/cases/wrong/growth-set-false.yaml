# verdict: refuted inconclusive
letters: t
claim: coeff(sum(t^(2n) sum(a^n for a in {t, 1/t}) for n in 0..inf), t, 1) = 0
