title: The ranks from position k on are distinct, and at most n - k + 1
source: A lemma added for the proofs; not in the paper
include: _psi
for: n >= 1, T in increasing_trees(n), k in 1..n, j in k..n, l in k..n
claim: 1 <= rank(k, j) <= n - k + 1 and (rank(k, j) = rank(k, l) implies j = l)
from: psi-code-bounds
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
