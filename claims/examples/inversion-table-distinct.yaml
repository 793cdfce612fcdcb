title: The ranks among the first k are distinct, and at most k
include: _inversion-table
for: n >= 1, e in inversion_sequences(n), k in 1..n, j in 1..k, l in 1..k
claim: 1 <= rank(e, k, j) <= k and (rank(e, k, j) = rank(e, k, l) implies j = l)
expect: proved
limits: {max_n: 6, fuzz_size: 16}
