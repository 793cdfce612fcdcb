title: A step adds an even vertex if its own has even degree
source: A lemma added for the proofs; not in the paper
include: _phi
for: n >= 1, p in permutations(n), k in 1..n
claim: >-
  count(v in I(k) if degree(Phi(p), v) mod 2 = 0) = (0 if k = 1 else count(v in I(k - 1) if degree(Phi(p), v) mod 2 =
  0)) + (1 if degree(Phi(p), i(k)) mod 2 = 0 else 0)
from: phi-is-tree, new-vertex
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
