title: From a forest of Psi, Phi comes to the same U, V and M
source: A lemma added for the proofs; not in the paper
include: _psi
for: n >= 1, T in increasing_trees(n), k in 1..n, v in 1..n
claim: >-
  phi_I(Psi(T), k - 1) = I(k - 1) and phi_J(Psi(T), k - 1) = J(k - 1) implies (v in phi_U(Psi(T), k) iff v in U(k))
  and (v in phi_V(Psi(T), k) iff v in V(k)) and (v in phi_M(Psi(T), k) iff v in M(k))
from: psi-is-permutation, psi-has-code, psi-choice, psi-code-bounds
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
