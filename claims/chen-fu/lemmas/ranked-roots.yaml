title: j(r) is the root of rank r, if there is one
source: A lemma added for the proofs; not in the paper
include: _gaps
for: n >= 1, p in permutations(n), k in 1..n, r in 1..2n+2
claim: j(r) in J(k - 1) and rank(j(r)) = r if r <= over(0) else j(r) = 0
from: root-of-rank
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
