title: An inversion sequence is the table of its permutation
include: _inversion-table
for: n >= 1, e in inversion_sequences(n)
claim: table(permutation(e)) = e
from: inversion-table-order, inversion-table-larger
expect: proved
limits: {max_n: 6, fuzz_size: 16}
