title: The vertex that Psi deletes is the largest root
source: A lemma added for the proofs; not in the paper
include: _psi
for: n >= 1, T in increasing_trees(n), k in 0..n, v in 1..n
claim: v in J(k) implies i(k) in J(k) and v <= i(k)
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
