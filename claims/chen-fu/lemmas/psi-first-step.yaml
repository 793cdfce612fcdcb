title: The first forest is empty
source: A lemma added for the proofs; not in the paper
include: _psi
for: n >= 1, T in increasing_trees(n), v in 1..n
claim: v not in I(0) and v not in J(0) and v not in U(1)
from: psi-vertices
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
