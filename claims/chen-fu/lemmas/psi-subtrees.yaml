title: A vertex stays as long as its parent does
source: A lemma added for the proofs; not in the paper
include: _psi
for: n >= 1, T in increasing_trees(n), k in 0..n, v in 1..n
claim: parent(T, v) in I(k) implies v in I(k)
from: psi-vertices
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
