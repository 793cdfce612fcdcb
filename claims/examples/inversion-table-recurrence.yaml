title: The ranks that a table gives grow in the same way
include: _inversion-table
define:
  before: rank(table(p), k - 1, j)
for: n >= 1, p in permutations(n), k in 1..n, j in 1..k
claim: rank(table(p), k, j) = (k - table(p)[k] if j = k else before + (1 if before >= k - table(p)[k] else 0))
expect: proved
limits: {max_n: 6, fuzz_size: 16}
