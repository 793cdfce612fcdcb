title: The product of the labels records ascents and descents
source: Chen and Fu, Section 2
position: 2.2
include: _gaps
for: n >= 1, p in permutations(n)
claim: w(p) = x^(ascents(p) + 1) y^(descents(p) + 1)
expect: proved
