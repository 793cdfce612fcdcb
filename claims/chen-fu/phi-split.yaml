title: U and V split the unused vertices
source: Chen and Fu, Section 5, after (5.5)
position: 5.13
include: _phi
for: n >= 2, p in permutations(n), k in 2..n
claim:
  - intersection(U(k), V(k)) = {}
  - union(U(k), V(k)) = unused(k - 1)
  - len(U(k)) + len(V(k)) = n - k + 1
from: lemmas/feasible, lemmas/sizes
expect: proved
