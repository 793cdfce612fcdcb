title: The children of the new vertex are the roots above it
source: A lemma added for the proofs; not in the paper
include: _phi
for: n >= 1, p in permutations(n), k in 1..n, v in 1..n
claim: up(n, v) = i(k) iff v in J(k - 1) and v > i(k)
from: forests-grow, parents, new-vertex
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
