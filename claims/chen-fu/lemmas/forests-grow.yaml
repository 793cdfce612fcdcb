title: A forest is the part of any later one that lies on its vertices
source: A lemma added for the proofs; not in the paper
include: _phi
for: n >= 1, p in permutations(n), k in 0..n, l in 0..k, v in 1..n
claim: (v in I(l) implies v in I(k)) and up(l, v) = (up(k, v) if up(k, v) in I(l) else 0)
from: new-vertex, parents
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
