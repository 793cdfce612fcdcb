title: The Eulerian grammar generates cyclic permutations by ascents and descents
source: Chen and Fu, Section 1, from (1.6)
position: 1.9
include: _eulerian
for: n >= 1
claim: D^n(x) = A(n, x, y)
expect: proved
