title: If all the vertices are even, the permutation falls and rises in turn
source: A lemma added for the proofs; not in the paper
include: _phi
for: n >= 1, p in permutations(n), k in 1..n-1
claim: all(degree(Phi(p), v) mod 2 = 0 for v in 1..n) implies (p[k] > p[k+1] iff k mod 2 = 1)
from: phi-is-tree, even-at-turns, new-vertex
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
