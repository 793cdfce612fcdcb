# verdict: refuted inconclusive error
grammar: x -> y, y -> 1/t^3
letters: t
claim: coeff(Gen(x, t), t, -1) = 0
