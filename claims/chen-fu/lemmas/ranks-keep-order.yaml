title: Earlier entries do not change the order of later ones
source: A lemma added for the proofs; not in the paper
include: _psi
for: n >= 1, T in increasing_trees(n), k in 1..n, j in k..n, l in k..n
claim: rank(1, j) < rank(1, l) iff rank(k, j) < rank(k, l)
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
