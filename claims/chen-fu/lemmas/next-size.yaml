title: The size of the next U
source: A lemma added for the proofs; not in the paper
include: _phi
for: n >= 1, p in permutations(n), k in 1..n
claim: 1 <= place(k) <= len(M(k)) implies i(k) in M(k) and len(U(k + 1)) = place(k) - 1
from: vertex-in-m, next-u
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
