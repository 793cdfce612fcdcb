title: The code that Psi computes chooses the same place in M
source: A lemma added for the proofs; not in the paper
include: _psi
for: n >= 1, T in increasing_trees(n), k in 1..n
claim: count(m in M(k) if m < i(k)) = (c(k) if k >= 2 and c(k - 1) > c(k) else n - k - c(k))
from: psi-code, psi-code-ends, psi-parity, psi-ends, psi-first-step, psi-split, psi-next-size
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
