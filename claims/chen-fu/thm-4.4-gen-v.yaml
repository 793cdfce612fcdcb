title: Gen of v
source: Chen and Fu, the display before (4.10)
position: 4.19
include: _auxiliary
claim: Gen(v, t) = v exp(t)
expect: proved
