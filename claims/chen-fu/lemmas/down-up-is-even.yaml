title: In the tree of a down-up permutation, each vertex but 0 is even
source: A lemma added for the proofs; not in the paper
define:
  down_up(p): all((p[i] > p[i+1] iff i mod 2 = 1) for i in 1..len(p)-1)
for: n >= 1, p in permutations(n), v in 1..n
claim: down_up(p) implies degree(Phi(p), v) mod 2 = 0
from: phi-is-tree, down-up-so-far, all-used
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
