title: Phi builds the forests of Psi
source: A lemma added for the proofs; not in the paper
include: _psi
for: n >= 1, T in increasing_trees(n), k in 0..n
claim: phi_I(Psi(T), k) = I(k) and phi_J(Psi(T), k) = J(k)
from: back-step, back-forest, psi-first-step
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
