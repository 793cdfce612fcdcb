title: The numbers that Psi computes, as (5.17) and (5.18) give them
source: A lemma added for the proofs; not in the paper
include: _psi
for: n >= 1, T in increasing_trees(n), k in 0..n
claim: >-
  c(k) = (0 if k = 0 or k = n else 1 - degree(T, 0) mod 2 if k = n - 1 else len(M(k + 1)) if (i(k + 2) in U(k + 2) iff
  c(k + 1) > c(k + 2)) else n - k - len(M(k + 1)))
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
