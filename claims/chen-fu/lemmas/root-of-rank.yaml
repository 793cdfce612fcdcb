title: Above m there is just one root of rank r, if there are that many roots
source: A lemma added for the proofs; not in the paper
include: _gaps
define:
  so_far: sum(a for a in m+1..n if a in J(k - 1) and rank(a) = r)
for: n >= 1, p in permutations(n), k in 1..n, r in 1..2n+2, m in 0..n
claim: so_far in J(k - 1) and rank(so_far) = r if r <= over(m) else so_far = 0
from: next-rank
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
