title: Each step takes an unused vertex from M
source: A lemma added for the proofs; not in the paper
include: _phi
for: n >= 1, p in permutations(n), k in 1..n
claim: i(k) in M(k) and i(k) not in I(k - 1) and i(k) not in J(k - 1) and len(I(k)) = k
from: feasible, next-size, m-is-unused, sizes
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
