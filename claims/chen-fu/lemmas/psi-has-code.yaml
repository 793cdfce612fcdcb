title: That permutation has the code that Psi computes
source: A lemma added for the proofs; not in the paper
include: _psi
for: n >= 1, T in increasing_trees(n), k in 1..n
claim: code_entry(Psi(T), k) = c(k)
from: ranks-below, ranks-count
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
