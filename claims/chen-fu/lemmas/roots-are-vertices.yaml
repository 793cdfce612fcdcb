title: The roots of a forest are among its vertices
source: A lemma added for the proofs; not in the paper
include: _phi
for: n >= 1, p in permutations(n), k in 0..n, v in 1..n
claim: v in J(k) implies v in I(k)
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
