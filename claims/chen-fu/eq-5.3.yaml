title: The peak grammar counts increasing trees by parity of degree
source: Chen and Fu, (5.3)
position: 5.9
include: _parity
for: n >= 0
claim: D^n(x) = sum(x^even(T) y^odd(T) for T in increasing_trees(n))
expect: proved
