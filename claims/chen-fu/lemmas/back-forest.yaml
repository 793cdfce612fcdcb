title: From a forest of Psi, Phi comes to the next
source: A lemma added for the proofs; not in the paper
include: _psi
for: n >= 1, T in increasing_trees(n), k in 1..n, v in 1..n
claim: >-
  phi_I(Psi(T), k - 1) = I(k - 1) and phi_J(Psi(T), k - 1) = J(k - 1) and phi_i(Psi(T), k) = i(k) implies (v in
  phi_I(Psi(T), k) iff v in I(k)) and (v in phi_J(Psi(T), k) iff v in J(k))
from: psi-children
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
