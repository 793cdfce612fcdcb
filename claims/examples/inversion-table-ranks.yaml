title: The first k entries of the table give the order of the first k entries of the permutation
include: _inversion-table
for: n >= 1, p in permutations(n), k in 1..n, j in 1..k
claim: rank(table(p), k, j) = count(l in 1..k if p[l] <= p[j])
from: inversion-table-counts, inversion-table-recurrence
expect: proved
limits: {max_n: 6, fuzz_size: 16, effort: 100000}
