title: For Psi too, U and V split the unused vertices
source: A lemma added for the proofs; not in the paper
include: _psi
for: n >= 1, T in increasing_trees(n), k in 1..n
claim:
  - len(U(k)) + len(V(k)) = n - k + 1
  - len(M(k)) = (len(U(k)) if i(k) in U(k) else len(V(k)))
from: psi-vertices
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
