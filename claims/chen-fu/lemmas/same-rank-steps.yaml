title: The ranks that Psi computes grow as the code says
source: A lemma added for the proofs; not in the paper
include: _phi
for: n >= 1, p in permutations(n), k in 1..n, j in k..n
claim: >-
  psi_rank(Phi(p), k, j) = (c[k] + 1 if j = k else psi_rank(Phi(p), k + 1, j) + (1 if psi_rank(Phi(p), k + 1, j) >
  c[k] else 0))
from: phi-is-tree, same-code
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
