title: The table counts the larger ranks to the left
include: _inversion-table
for: n >= 1, e in inversion_sequences(n), k in 1..n
claim: count(j in 1..k-1 if rank(e, k, j) > rank(e, k, k)) = e[k]
from: inversion-table-filled
expect: proved
limits: {max_n: 6, fuzz_size: 16}
