title: Phi gives each vertex its parent
source: A lemma added for the proofs; not in the paper
include: _psi
for: n >= 1, T in increasing_trees(n), k in 0..n, v in 1..n
claim: phi_parent(Psi(T), k, v) = (parent(T, v) if parent(T, v) in I(k) else 0)
from: psi-is-permutation, back-step, back-forests, psi-children, psi-vertices
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
