title: The even vertices of the last forest are those of the tree, but for 0
source: A lemma added for the proofs; not in the paper
include: _phi
for: n >= 1, p in permutations(n)
claim: count(v in I(n) if degree(Phi(p), v) mod 2 = 0) = count(v in 1..n if degree(Phi(p), v) mod 2 = 0)
from: phi-is-tree, all-used
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
