title: Later entries do not change the order of earlier ones
include: _inversion-table
for: n >= 1, e in inversion_sequences(n), k in 1..n, j in 1..k, l in 1..k
claim: rank(e, n, j) > rank(e, n, l) iff rank(e, k, j) > rank(e, k, l)
expect: proved
limits: {max_n: 6, fuzz_size: 16}
