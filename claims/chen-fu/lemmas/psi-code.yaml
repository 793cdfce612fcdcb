title: The code falls exactly where the number of roots is even, and so obeys Lemma 5.2
source: A lemma added for the proofs; not in the paper
include: _psi
for: n >= 2, T in increasing_trees(n), k in 1..n-1
claim: >-
  (c(k) > c(k + 1) iff len(J(k + 1)) mod 2 = 0) and c(k) = (len(M(k + 1)) if c(k) > c(k + 1) else n - k - len(M(k +
  1)))
from: psi-recurrence, psi-ends, psi-parity, psi-split, psi-next-size
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
