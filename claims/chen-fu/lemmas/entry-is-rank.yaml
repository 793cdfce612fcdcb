title: An entry of a permutation is its own rank
source: A lemma added for the proofs; not in the paper
include: _phi
for: n >= 1, p in permutations(n), k in 1..n
claim: count(l in 1..n if p[l] < p[k]) = p[k] - 1
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
