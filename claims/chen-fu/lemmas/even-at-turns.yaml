title: The vertex of a step has even degree at the start, and after each turn of the permutation
source: A lemma added for the proofs; not in the paper
include: _phi
for: n >= 1, p in permutations(n), k in 1..n
claim: degree(Phi(p), i(k)) mod 2 = 0 iff k = 1 or p[k-2] < p[k-1] > p[k] or p[k-2] > p[k-1] < p[k]
from: phi-is-tree, degrees, code-falls
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
