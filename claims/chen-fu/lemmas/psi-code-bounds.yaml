title: The numbers that Psi computes are bounded as those of a code are
source: A lemma added for the proofs; not in the paper
include: _psi
for: n >= 1, T in increasing_trees(n), k in 1..n
claim: 0 <= c(k) <= n - k
from: psi-code, psi-code-ends, psi-split
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
