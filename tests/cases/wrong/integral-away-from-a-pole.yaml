# verdict: proved checked inconclusive
letters: x
claim: integral(1 / x^2, x, 1, 2) = 1/2
