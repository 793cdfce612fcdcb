title: The new entry pushes up the ranks from its own on
source: A lemma added for the proofs; not in the paper
include: _psi
for: n >= 1, T in increasing_trees(n), k in 1..n, t in 0..n-k+1
claim: >-
  count(j in k..n if rank(k, j) <= t) = (1 + count(j in k+1..n if rank(k + 1, j) <= t - 1) if t > c(k) else count(j in
  k+1..n if rank(k + 1, j) <= t))
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
