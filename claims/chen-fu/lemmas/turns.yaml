title: A turn is an exterior peak or a valley
source: A lemma added for the proofs; not in the paper
for: n >= 1, p in permutations(n)
claim: count(l in 1..n if l = 1 or p[l-2] < p[l-1] > p[l] or p[l-2] > p[l-1] < p[l]) = 1 + exterior_peaks(p) + valleys(p)
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
