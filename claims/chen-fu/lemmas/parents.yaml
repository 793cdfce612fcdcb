title: In a forest, each vertex but the roots has a smaller parent
source: A lemma added for the proofs; not in the paper
include: _phi
for: n >= 1, p in permutations(n), k in 0..n, v in 1..n
claim: >-
  0 <= up(k, v) < v and (up(k, v) in I(k) if v in I(k) and v not in J(k) else up(k, v) = 0) and (v in J(k) implies v
  in I(k))
from: new-vertex
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
