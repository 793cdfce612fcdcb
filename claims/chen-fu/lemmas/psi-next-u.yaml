title: For Psi too, the next U is the part of M below the vertex
source: A lemma added for the proofs; not in the paper
include: _psi
for: n >= 1, T in increasing_trees(n), k in 1..n
claim: U(k + 1) = {m for m in M(k) if m < i(k)}
from: psi-roots-above, psi-new-vertex
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
