title: Gen of v/u in exponentials
source: Chen and Fu, the display after (4.14)
position: 4.28
include: _auxiliary
claim: Gen(u^-1 v, t) = 2v / (v^2 exp(t) - (v^2 - 2u) exp(-t))
expect: proved
