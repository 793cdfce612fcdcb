title: There is no root at first, and the last roots are the children of 0
source: A lemma added for the proofs; not in the paper
include: _psi
for: n >= 1, T in increasing_trees(n)
claim: len(J(0)) = 0 and len(U(1)) = 0 and len(J(n)) = degree(T, 0)
from: psi-first-step
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
