title: Deleting the largest root frees its children, and they are the roots above it
source: A lemma added for the proofs; not in the paper
include: _psi
for: n >= 1, T in increasing_trees(n), k in 1..n, v in 1..n
claim: (v in J(k) iff v = i(k) or v < i(k) and v in J(k - 1)) and (parent(T, v) = i(k) iff v > i(k) and v in J(k - 1))
from: psi-vertices, psi-subtrees, psi-largest
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
