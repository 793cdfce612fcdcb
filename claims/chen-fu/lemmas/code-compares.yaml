title: A later entry is the larger exactly when its rank exceeds the code
source: A lemma added for the proofs; not in the paper
include: _phi
for: n >= 1, p in permutations(n), k in 1..n, j in k..n
claim: >-
  c[k] = count(l in k..n if p[l] < p[k]) and (j > k implies (count(l in k+1..n if p[l] < p[j]) >= c[k] iff p[j] >
  p[k]))
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
