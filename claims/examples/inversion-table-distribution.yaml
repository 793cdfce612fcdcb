title: The inversions of permutations are distributed as the sums of inversion sequences
letters: q
for: n >= 1
claim: >-
  sum(q^count(i in 1..n for j in 1..i-1 if p[j] > p[i]) for p in permutations(n)) = sum(q^sum(a for a in e) for e in
  inversion_sequences(n))
from: inversion-table, inversion-table-inverse, inversion-table-permutation, inversion-table-onto
expect: proved
