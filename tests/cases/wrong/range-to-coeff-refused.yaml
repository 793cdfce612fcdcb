# verdict: proved checked
letters: x
claim: sum(k for k in 1..coeff((1+x)^3, x, 1)) = 6
