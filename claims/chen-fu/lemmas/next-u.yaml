title: If the new vertex is in M, the next U is the part of M below it
source: A lemma added for the proofs; not in the paper
include: _phi
for: n >= 1, p in permutations(n), k in 1..n
claim: i(k) in M(k) implies U(k + 1) = {m for m in M(k) if m < i(k)}
from: m-is-unused, roots-above
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
