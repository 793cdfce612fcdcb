title: Three functions of u and v obey the rules of (4.15)
source: Chen and Fu, the proof of Theorem 4.3
position: 4.32
include: _auxiliary
define:
  x: u^-1 v
  y: 1 - u^-1 v^2
  w: v^2 - 2u
claim:
  - D(u^-1 v) = u^-1 v (1 - u^-1 v^2)
  - D(1 - u^-1 v^2) = (u^-1 v)^2 (v^2 - 2u)
  - D(v^2 - 2u) = 0
  - D(x) = x y and D(y) = w x^2 and D(w) = 0
expect: proved
