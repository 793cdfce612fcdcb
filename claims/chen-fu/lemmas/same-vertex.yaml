title: Where Psi has found the roots, it finds the last vertex
source: A lemma added for the proofs; not in the paper
include: _phi
for: n >= 1, p in permutations(n), k in 1..n
claim: psi_J(Phi(p), k) = J(k) implies i(k) in J(k) and psi_i(Phi(p), k) in J(k) and psi_i(Phi(p), k) = i(k)
from: phi-is-tree, psi-largest, new-vertex
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
