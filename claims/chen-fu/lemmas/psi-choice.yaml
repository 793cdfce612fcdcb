title: The code that Psi computes chooses the same M
source: A lemma added for the proofs; not in the paper
include: _psi
for: n >= 1, T in increasing_trees(n), k in 1..n
claim: i(k) in U(k) iff k >= 2 and ((k >= 3 and c(k - 2) > c(k - 1)) iff c(k - 1) > c(k))
from: psi-code, psi-parity, psi-ends, psi-first-step
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
