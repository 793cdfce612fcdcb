title: A permutation is recovered from its inversion table
include: _inversion-table
for: n >= 1, p in permutations(n)
claim: permutation(table(p)) = p
from: inversion-table-ranks
expect: proved
limits: {max_n: 6, fuzz_size: 16, effort: 100000}
