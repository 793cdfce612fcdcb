title: Dumont's polynomial also counts permutations by ascents and descents
source: Chen and Fu, Section 2
position: 2.3
include: _eulerian
for: n >= 1
claim: A(n, x, y) = sum(x^(ascents(p) + 1) y^(descents(p) + 1) for p in permutations(n))
expect: proved
