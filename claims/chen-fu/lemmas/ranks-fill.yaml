title: Every rank occurs
source: A lemma added for the proofs; not in the paper
include: _psi
for: n >= 1, T in increasing_trees(n), k in 1..n, t in 0..n-k+1
claim: count(j in k..n if rank(k, j) <= t) = t
from: psi-code-bounds, ranks-step
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
