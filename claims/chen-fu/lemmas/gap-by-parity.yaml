title: The number of roots above an unused vertex names its gap
source: A lemma added for the proofs; not in the paper
include: _gaps
for: n >= 1, p in permutations(n), k in 1..n, r in 0..n, m in 1..n
claim: >-
  m not in I(k - 1) implies (j(2r + 2) < m < j(2r + 1) iff over(m) = 2r + 1) and (j(2r + 1) < m < j(2r) iff over(m)
  = 2r)
from: gap-of-vertex
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
