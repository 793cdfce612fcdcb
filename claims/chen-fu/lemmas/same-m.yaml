title: The new vertex is in just one of U and V, and Psi finds the sets M of Phi
source: A lemma added for the proofs; not in the paper
include: _phi
for: n >= 1, p in permutations(n), k in 1..n
claim: (i(k) in U(k) iff i(k) not in V(k)) and psi_M(Phi(p), k) = M(k)
from: phi-is-tree, same-steps, same-gaps, new-vertex
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
