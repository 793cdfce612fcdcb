title: The Andre grammar, with the index put right
source: Chen and Fu, Section 3, repaired
position: 3.6
include: _andre
for: n >= 0
claim:
  - D^n(x) = E(n + 1, x, y)
  - D^(n+1)(y) = E(n + 1, x, y)
corrects: andre-grammar
expect: proved
