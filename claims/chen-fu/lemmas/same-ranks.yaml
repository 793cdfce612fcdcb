title: Psi finds the order of the entries
source: A lemma added for the proofs; not in the paper
include: _phi
for: n >= 1, p in permutations(n), k in 1..n, j in k..n
claim: psi_rank(Phi(p), k, j) = 1 + count(l in k..n if p[l] < p[j])
from: phi-is-tree, same-rank-steps, code-steps
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
