title: A grammar on an infinite alphabet records every degree
source: Chen and Fu, (5.2)
position: 5.2
include: _degrees
for: n >= 0
claim: D^n(x[0]) = sum(w(T) for T in increasing_trees(n))
expect: proved
