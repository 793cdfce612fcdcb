title: Reversal takes the size of M to a function of two counts
source: A lemma added for the proofs; not in the paper
include: _choices
for: n >= 2, k in 2..n
claim: >-
  sum(q^len(phi_step(p, k).M) for p in permutations(n)) = sum(weight(n - k + 1, lower(p, n - k + 2), lower(p, n - k
  + 1)) for p in permutations(n))
from: reversal, reversed-code, ../lemma-5.2
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
