title: The even vertices of a forest are one leaf and the turns of the permutation
source: A lemma added for the proofs; not in the paper
include: _phi
for: n >= 1, p in permutations(n), k in 1..n
claim: >-
  count(v in I(k) if degree(Phi(p), v) mod 2 = 0) = count(l in 1..k if l = 1 or p[l-2] < p[l-1] > p[l] or p[l-2] >
  p[l-1] < p[l])
from: phi-is-tree, even-step, even-at-turns
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
