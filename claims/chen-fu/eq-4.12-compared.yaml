title: The two ways agree
source: Chen and Fu, the display after (4.12)
position: 4.24
include: _auxiliary
claim: -Gen(u^-1 v, t)^2 Gen(v^2 - 2u, t) = v exp(t) Gen(u^-1 v, t) + v exp(t) Gen(u^-1 v, t) Gen(1 - u^-1 v^2, t)
expect: proved
