title: Where Psi has found the vertices of a forest of Phi, it finds the roots
source: A lemma added for the proofs; not in the paper
include: _phi
for: n >= 1, p in permutations(n), k in 0..n, v in 1..n
claim: psi_I(Phi(p), k) = I(k) implies (v in psi_J(Phi(p), k) iff v in J(k))
from: phi-is-tree, forests-grow, parents
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
