title: The rank of an entry grows as the code says
source: A lemma added for the proofs; not in the paper
include: _phi
for: n >= 1, p in permutations(n), k in 1..n, j in k..n
claim: >-
  count(l in k..n if p[l] < p[j]) = (c[k] if j = k else count(l in k+1..n if p[l] < p[j]) + (1 if count(l in k+1..n if
  p[l] < p[j]) >= c[k] else 0))
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
