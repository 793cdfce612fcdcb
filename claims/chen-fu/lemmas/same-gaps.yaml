title: Psi finds the sets U and V of Phi
source: A lemma added for the proofs; not in the paper
include: _phi
for: n >= 1, p in permutations(n), k in 1..n
claim: psi_U(Phi(p), k) = U(k) and psi_V(Phi(p), k) = V(k)
from: phi-is-tree, same-forests, same-steps
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
