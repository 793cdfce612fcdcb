title: Those two counts are independent and uniform
source: A lemma added for the proofs; not in the paper
include: _choices
for: n >= 2, k in 2..n
claim: >-
  sum(weight(n - k + 1, lower(p, n - k + 2), lower(p, n - k + 1)) for p in permutations(n)) = n! / ((n - k + 2) (n -
  k + 1)) * sum(weight(n - k + 1, s, t) for t in 0..n-k for s in 0..n-k+1)
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
