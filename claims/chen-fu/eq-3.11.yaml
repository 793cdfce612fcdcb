title: Gen of y/x in closed form
source: Chen and Fu, (3.11)
position: 3.18
include: _andre
claim:
  - Gen(x^-1 y, t) = sum(D^n(x^-1 y) / n! * t^n for n in 0..inf)
  - >-
    Gen(x^-1 y, t) = (1 - x^-1 y^2) sum((y^2 - 2x)^n / (2n + 1)! * t^(2n+1) for n in 0..inf) + x^-1 y
    sum((y^2 - 2x)^n / (2n)! * t^(2n) for n in 0..inf)
  - >-
    Gen(x^-1 y, t) = (1 - x^-1 y^2) / r * sum((-1)^n (t r)^(2n+1) / (2n + 1)! for n in 0..inf) + x^-1 y
    sum((-1)^n (t r)^(2n) / (2n)! for n in 0..inf)
  - Gen(x^-1 y, t) = (1 - x^-1 y^2) / r * sin(t r) + x^-1 y cos(t r)
expect: proved
