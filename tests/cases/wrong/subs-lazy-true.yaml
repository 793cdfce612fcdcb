# verdict: proved checked inconclusive error
letters: x, t
claim: subs(exp(t^2 / x), t = x) = exp(x)
