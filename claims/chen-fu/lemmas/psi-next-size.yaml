title: The next U is smaller than M
source: A lemma added for the proofs; not in the paper
include: _psi
for: n >= 1, T in increasing_trees(n), k in 1..n
claim: len(U(k + 1)) = count(m in M(k) if m < i(k)) < len(M(k))
from: psi-next-u, psi-new-vertex
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
