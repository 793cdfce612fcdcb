title: The number of roots keeps its parity exactly when the vertex is in U
source: A lemma added for the proofs; not in the paper
include: _psi
for: n >= 1, T in increasing_trees(n), k in 1..n
claim: i(k) in U(k) iff len(J(k)) mod 2 = len(J(k - 1)) mod 2
from: psi-roots-above, psi-new-vertex
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
