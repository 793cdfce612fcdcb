title: The children of 0 are the last roots
source: A lemma added for the proofs; not in the paper
include: _phi
for: n >= 1, p in permutations(n)
claim: degree(Phi(p), 0) = len(J(n))
from: parents, all-used
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
