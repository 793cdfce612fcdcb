title: The numbers that Psi computes are 0 at both ends
source: A lemma added for the proofs; not in the paper
include: _psi
for: n >= 1, T in increasing_trees(n)
claim: c(0) = c(n) = 0
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
