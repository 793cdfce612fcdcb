title: A later entry is the smaller exactly when its rank is at most the code
source: A lemma added for the proofs; not in the paper
include: _psi
for: n >= 1, T in increasing_trees(n), k in 1..n, j in k+1..n
claim: rank(1, j) < rank(1, k) iff rank(k + 1, j) <= c(k)
from: ranks-keep-order
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
