title: The code counts the later entries of low rank
source: A lemma added for the proofs; not in the paper
include: _psi
for: n >= 1, T in increasing_trees(n), k in 1..n
claim: count(j in k+1..n if rank(k + 1, j) <= c(k)) = c(k)
from: ranks-fill, psi-code-bounds
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
