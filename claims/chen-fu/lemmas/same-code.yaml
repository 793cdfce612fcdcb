title: Psi finds the code
source: A lemma added for the proofs; not in the paper
include: _phi
for: n >= 1, p in permutations(n), k in 1..n
claim: psi_c(Phi(p), k) = c[k]
from: phi-is-tree, psi-code, psi-code-ends, same-m, same-steps, roots-parity, ../lemma-5.2, code-bounds
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
