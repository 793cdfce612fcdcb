title: A new entry pushes up the ranks from its own on
include: _inversion-table
define:
  before: count(l in 1..k-1 if p[l] <= p[j])
for: n >= 1, p in permutations(n), k in 1..n, j in 1..k
claim: >-
  count(l in 1..k if p[l] <= p[j]) =
  (k - table(p)[k] if j = k else before + (1 if before >= k - table(p)[k] else 0))
from: inversion-table-steps
expect: proved
limits: {max_n: 6, fuzz_size: 16, effort: 100000}
