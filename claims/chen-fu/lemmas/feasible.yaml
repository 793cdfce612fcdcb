title: Every step can be taken, and adds one vertex
source: A lemma added for the proofs; not in the paper
include: _phi
for: n >= 1, p in permutations(n), k in 1..n
claim: 1 <= place(k) <= len(M(k)) and len(I(k - 1)) = k - 1
from: code-bounds, first-step, sizes, next-size
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
