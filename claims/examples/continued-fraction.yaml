title: Euler's continued fraction for the factorials
letters: t
claim: sum(n! t^n for n in 0..inf) = 1 / (1 + cfrac(-ceil(k/2) t / 1 for k in 1..inf))
