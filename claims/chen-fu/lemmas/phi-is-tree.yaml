title: Phi gives an increasing tree
source: A lemma added for the proofs; not in the paper
for: n >= 0, p in permutations(n)
claim: Phi(p) in increasing_trees(n)
from: parents
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
