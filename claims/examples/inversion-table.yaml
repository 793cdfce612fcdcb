title: The inversion table is an inversion sequence, and carries the inversions and the descents
include: _inversion-table
for: n >= 1, p in permutations(n)
claim:
  - table(p) in inversion_sequences(n)
  - sum(a for a in table(p)) = count(i in 1..n for j in 1..i-1 if p[j] > p[i])
  - all((p[i] > p[i+1] iff table(p)[i] < table(p)[i+1]) for i in 1..n-1)
expect: proved
