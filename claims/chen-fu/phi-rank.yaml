title: The new vertex has the stated rank in M
source: Chen and Fu, Section 5, the construction of Phi
position: 5.15
note: This only restates the construction of Phi.
include: _phi
for: n >= 2, p in permutations(n), k in 2..n
claim:
  - len(below(k)) = (c[k] if c[k-1] > c[k] else n - k - c[k])
  - len(up_to(k)) = len(below(k)) + 1
from: lemmas/feasible, lemmas/vertex-in-m
expect: proved
