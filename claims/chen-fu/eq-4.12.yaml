title: The same derivative, another way
source: Chen and Fu, (4.12)
position: 4.23
include: _auxiliary
claim: >-
  diff(Gen(u^-1 v^2, t), t) = diff(v exp(t) Gen(u^-1 v, t), t) = v exp(t) Gen(u^-1 v, t) + v exp(t) Gen(D(u^-1
  v), t) = v exp(t) Gen(u^-1 v, t) + v exp(t) Gen(u^-1 v, t) Gen(1 - u^-1 v^2, t)
expect: proved
