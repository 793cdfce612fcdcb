title: The Andre grammar, with the index as printed
source: Chen and Fu, Section 3, before Theorem 3.1
position: 3.5
note: The letter x is the weight of the tree with one vertex, which E(1) counts.
include: _andre
for: n >= 1
claim: D^n(x) = E(n, x, y)
expect: refuted
