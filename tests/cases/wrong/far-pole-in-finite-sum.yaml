# verdict: error inconclusive checked
claim: sum(binomial(3, k) (k - 90) / (k - 90) for k in 0..inf) = 8
