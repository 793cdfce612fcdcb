title: Psi finds the forests of Phi
source: A lemma added for the proofs; not in the paper
include: _phi
for: n >= 1, p in permutations(n), k in 0..n
claim: psi_I(Phi(p), k) = I(k)
from: phi-is-tree, all-used, new-vertex, same-roots, same-vertex
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
