# verdict: refuted inconclusive
letters: t
claim: sum(t^abs(n - 100) for n in 0..inf) = 0
