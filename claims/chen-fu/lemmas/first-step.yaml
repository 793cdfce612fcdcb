title: At the first step every vertex is in M
source: A lemma added for the proofs; not in the paper
include: _phi
for: n >= 1, p in permutations(n), v in 1..n
claim: v in M(1) and v not in I(0)
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
