title: The number of roots above an unused vertex names its gap
source: A lemma added for the proofs; not in the paper
include: _gaps
for: n >= 1, p in permutations(n), k in 1..n, m in 1..n
claim: m not in I(k - 1) implies j(over(m) + 1) < m < j(over(m)) and over(m) < k
from: gap-of-vertex, few-roots
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
