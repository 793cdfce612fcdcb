title: A down-up permutation brings in only even vertices
source: A lemma added for the proofs; not in the paper
include: _phi
define:
  down_up(p): all((p[i] > p[i+1] iff i mod 2 = 1) for i in 1..len(p)-1)
for: n >= 1, p in permutations(n), k in 0..n, v in 1..n
claim: down_up(p) and v in I(k) implies degree(Phi(p), v) mod 2 = 0
from: phi-is-tree, even-at-turns
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
