title: The tangent is the integral of 1 plus its own square
letters: t
claim: tan(t) = integral(1 + tan(t)^2, t)
expect: proved
