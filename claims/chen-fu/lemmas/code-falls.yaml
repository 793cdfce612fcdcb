title: The padded code falls where the padded permutation does
source: A lemma added for the proofs; not in the paper
include: _phi
for: n >= 1, p in permutations(n), k in 1..n
claim: (c[k-1] > c[k] iff p[k-1] > p[k]) and p[k-1] != p[k]
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
