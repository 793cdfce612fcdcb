# verdict: proved checked inconclusive
letters: x
define:
  f(x): sqrt((1 - x)^2)
claim: f(3) = sqrt((1 - 3)^2)
