title: From the same M, Phi takes the vertex that Psi deleted
source: A lemma added for the proofs; not in the paper
include: _psi
for: n >= 1, T in increasing_trees(n), k in 1..n
claim: phi_M(Psi(T), k) = M(k) implies phi_i(Psi(T), k) = i(k)
from: psi-is-permutation, psi-new-vertex, back-place, one-vertex-fits
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
