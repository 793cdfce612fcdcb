# verdict: proved checked inconclusive
letters: t
claim: sum(t^(2n) sum(a^n for a in {t, 1/t}) for n in 0..inf) = 1/(1 - t^3) + 1/(1 - t)
