# verdict: error inconclusive checked
letters: t
claim: coeff(sum(t^n / (n - 30) for n in 0..inf), t, 1) = -1/29
