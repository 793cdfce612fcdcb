title: Generating functions of the Bell, Bernoulli, Euler, zigzag and Catalan numbers
letters: t
claim:
  - sum(bell(n) t^n / n! for n in 0..inf) = exp(exp(t) - 1)
  - sum(bernoulli(n) t^n / n! for n in 0..inf) = t / (exp(t) - 1)
  - sum(euler(n) t^n / n! for n in 0..inf) = sech(t)
  - sum(zigzag(n) t^n / n! for n in 0..inf) = sec(t) + tan(t)
  - sum(catalan(n) t^n for n in 0..inf) = (1 - sqrt(1 - 4t)) / (2t)
expect: proved
