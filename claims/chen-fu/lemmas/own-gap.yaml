title: An unused vertex lies in the gap that the number of roots above it names, which is less than k
source: A lemma added for the proofs; not in the paper
include: _gaps
for: n >= 1, p in permutations(n), k in 1..n, m in 1..n
claim: m not in I(k - 1) implies j(over(m) + 1) < m < j(over(m)) and over(m) < k
from: gap-of-vertex, feasible, roots-are-vertices
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
