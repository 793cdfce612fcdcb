title: The degree of the new vertex is odd exactly when it comes from U
source: A lemma added for the proofs; not in the paper
include: _phi
for: n >= 1, p in permutations(n), k in 1..n
claim:
  - degree(Phi(p), i(k)) = count(j in J(k - 1) if j > i(k))
  - degree(Phi(p), i(k)) mod 2 = 1 iff k >= 2 and (c[k-2] > c[k-1] iff c[k-1] > c[k])
from: children, new-vertex, m-is-unused, parents
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
