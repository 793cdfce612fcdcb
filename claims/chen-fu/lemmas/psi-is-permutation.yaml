title: Psi gives a permutation
source: A lemma added for the proofs; not in the paper
include: _psi
for: n >= 1, T in increasing_trees(n)
claim: Psi(T) in permutations(n)
from: ranks
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
