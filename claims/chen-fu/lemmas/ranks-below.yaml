title: A later entry is the smaller exactly when its rank is at most the code
source: A lemma added for the proofs; not in the paper
include: _psi
for: n >= 1, T in increasing_trees(n), k in 1..n, l in k..n, j in l+1..n
claim: rank(k, j) < rank(k, l) iff rank(l + 1, j) <= c(l)
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
