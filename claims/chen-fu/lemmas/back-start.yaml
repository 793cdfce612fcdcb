title: Phi starts from the empty forest, as Psi ends with it
source: A lemma added for the proofs; not in the paper
include: _psi
for: n >= 1, T in increasing_trees(n)
claim: phi_I(Psi(T), 0) = I(0) and phi_J(Psi(T), 0) = J(0)
from: psi-first-step
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
