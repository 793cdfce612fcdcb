title: The second run of gaps in (5.11) is the part of V above the new vertex
source: A lemma added for the proofs; not in the paper
include: _gaps
for: n >= 1, p in permutations(n), k in 1..n, m in 1..n
claim: >-
  m not in I(k - 1) and m > i(k) implies (any(j(2r + 1) < m < j(2r) for r in 0..(k-1)/2 if r <= over(i(k)) / 2) iff
  over(m) mod 2 = 0)
from: gap-of-vertex, own-gap
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
