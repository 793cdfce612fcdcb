title: The code counts smaller entries to the right, and falls where the permutation does
source: Chen and Fu, Section 5
position: 5.11
include: _phi
for: n >= 1, p in permutations(n), k in 1..n
claim:
  - c[k] = count(j in k+1..n if p[k] > p[j])
  - c[n] = 0
  - k < n implies (c[k] > c[k+1] iff p[k] > p[k+1])
expect: proved
