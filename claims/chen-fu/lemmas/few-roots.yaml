title: Before step k there are fewer than k roots, and fewer still above a larger vertex
source: A lemma added for the proofs; not in the paper
include: _gaps
for: n >= 1, p in permutations(n), k in 1..n, m in 1..n
claim: over(m) <= len(I(k - 1)) = k - 1 and (m > i(k) implies over(m) <= over(i(k)))
from: feasible, roots-are-vertices
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
