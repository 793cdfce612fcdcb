title: The deleted vertex is in M, and in just one of U and V
source: A lemma added for the proofs; not in the paper
include: _psi
for: n >= 1, T in increasing_trees(n), k in 1..n
claim:
  - i(k) in M(k) and i(k) not in I(k - 1) and i(k) not in J(k - 1)
  - i(k) in U(k) iff i(k) not in V(k)
from: psi-vertices
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
