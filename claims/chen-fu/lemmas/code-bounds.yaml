title: The entries of a code are bounded
source: A lemma added for the proofs; not in the paper
include: _phi
for: n >= 1, p in permutations(n), k in 1..n
claim: 0 <= c[k] <= n - k
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
