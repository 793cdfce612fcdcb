title: The number of roots is odd exactly after a weak ascent of the code
source: A lemma added for the proofs; not in the paper
include: _phi
for: n >= 1, p in permutations(n), k in 1..n
claim: len(J(k)) mod 2 = 1 iff c[k-1] <= c[k]
from: new-vertex, m-is-unused, roots-above, code-bounds
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
