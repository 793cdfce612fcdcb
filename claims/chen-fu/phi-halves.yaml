title: The new vertex cuts M in two
source: Chen and Fu, the first line of (5.16)
position: 5.30.1
include: _phi
for: n >= 2, p in permutations(n), k in 2..n
claim: len(up_to(k)) + len(above(k)) = len(M(k))
expect: proved
