title: Every inversion sequence gives a permutation
include: _inversion-table
for: n >= 1, e in inversion_sequences(n)
claim: permutation(e) in permutations(n)
from: inversion-table-distinct
expect: proved
limits: {max_n: 6, fuzz_size: 16}
