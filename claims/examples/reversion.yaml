title: The reversion of t - t^2 holds the Catalan numbers
letters: t
claim: reversion(t - t^2, t) = sum(catalan(n) t^(n+1) for n in 0..inf)
expect: proved
