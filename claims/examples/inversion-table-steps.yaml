title: An entry of the table says which earlier entries of the permutation are the larger
include: _inversion-table
for: n >= 1, p in permutations(n), k in 1..n, j in 1..k
claim:
  - table(p)[k] = k - 1 - count(l in 1..k-1 if p[l] <= p[k])
  - j < k implies (count(l in 1..k-1 if p[l] <= p[j]) > count(l in 1..k-1 if p[l] <= p[k]) iff p[j] > p[k])
expect: proved
