title: Only the new vertex has its place in M
source: A lemma added for the proofs; not in the paper
include: _phi
for: n >= 1, p in permutations(n), k in 1..n, v in 1..n
claim: v in M(k) and count(m in M(k) if m < v) = place(k) - 1 implies i(k) <= v <= i(k)
from: feasible, vertex-in-m
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
