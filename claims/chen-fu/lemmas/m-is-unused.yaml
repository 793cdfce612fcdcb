title: M holds only unused vertices
source: A lemma added for the proofs; not in the paper
include: _phi
for: n >= 1, p in permutations(n), k in 1..n, v in 1..n
claim:
  - v in M(k) implies v not in I(k - 1) and v not in J(k - 1)
  - v in M(k) implies (count(j in J(k - 1) if j > v) mod 2 = 1 iff k >= 2 and (c[k-2] > c[k-1] iff c[k-1] > c[k]))
from: roots-are-vertices
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
