title: The code of Psi gives the place of the deleted vertex
source: A lemma added for the proofs; not in the paper
include: _psi
for: n >= 1, T in increasing_trees(n), k in 1..n
claim: phi_place(Psi(T), k) = 1 + count(m in M(k) if m < i(k))
from: psi-has-code, psi-code, psi-code-ends, psi-parity, psi-ends, psi-split, psi-next-size
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
