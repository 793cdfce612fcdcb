title: A new entry of the table pushes up the ranks from its own on
include: _inversion-table
for: n >= 1, e in inversion_sequences(n), k in 1..n, t in 0..k
claim: >-
  count(j in 1..k if rank(e, k, j) > k - t) = (1 + count(j in 1..k-1 if rank(e, k - 1, j) > k - t) if t > e[k] else
  count(j in 1..k-1 if rank(e, k - 1, j) > k - 1 - t))
expect: proved
limits: {max_n: 6, fuzz_size: 16}
