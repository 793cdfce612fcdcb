title: The rank of a root is one more than the number of roots above it
source: A lemma added for the proofs; not in the paper
include: _gaps
for: n >= 1, p in permutations(n), k in 1..n, m in 1..n
claim: rank(m) = over(m - 1) = over(m) + (1 if m in J(k - 1) else 0) and over(n) = 0
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
