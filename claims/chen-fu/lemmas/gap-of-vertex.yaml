title: An unused vertex lies below just as many of the ranked roots as there are roots above it
source: A lemma added for the proofs; not in the paper
include: _gaps
for: n >= 1, p in permutations(n), k in 1..n, r in 0..2n+2, m in 1..n
claim: m not in I(k - 1) implies (m < j(r) if r <= over(m) else m > j(r))
from: ranked-roots, roots-are-vertices
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
