title: Above a vertex, the new root takes the place of the roots above it
source: A lemma added for the proofs; not in the paper
include: _phi
for: n >= 1, p in permutations(n), k in 1..n, v in 0..n
claim: >-
  i(k) in 1..n and i(k) not in J(k - 1) implies count(j in J(k) if j > v) = (1 + count(j in J(k - 1) if j > v) -
  count(j in J(k - 1) if j > i(k)) if v < i(k) else 0)
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
