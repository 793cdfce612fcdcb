title: The forest of step k has k vertices
source: A lemma added for the proofs; not in the paper
include: _psi
for: n >= 1, T in increasing_trees(n), k in 0..n
claim: len(I(k)) = k and (k >= 1 implies i(k) in J(k))
from: psi-has-root
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
