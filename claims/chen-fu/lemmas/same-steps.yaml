title: Psi finds the roots and the vertices of Phi
source: A lemma added for the proofs; not in the paper
include: _phi
for: n >= 1, p in permutations(n), k in 0..n
claim: psi_J(Phi(p), k) = J(k) and (k >= 1 implies psi_i(Phi(p), k) = i(k))
from: phi-is-tree, same-forests, same-roots, same-vertex
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
