title: Every rank occurs
include: _inversion-table
for: n >= 1, e in inversion_sequences(n), k in 0..n, t in 0..k
claim: count(j in 1..k if rank(e, k, j) > k - t) = t
from: inversion-table-pushed
expect: proved
limits: {max_n: 6, fuzz_size: 16}
