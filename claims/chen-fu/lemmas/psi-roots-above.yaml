title: Above a vertex, the deleted root gives way to its children
source: A lemma added for the proofs; not in the paper
include: _psi
for: n >= 1, T in increasing_trees(n), k in 1..n, v in 0..n
claim: >-
  count(j in J(k) if j > v) = (1 + count(j in J(k - 1) if j > v) - count(j in J(k - 1) if j > i(k)) if v < i(k) else
  0)
from: psi-children, psi-new-vertex
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
