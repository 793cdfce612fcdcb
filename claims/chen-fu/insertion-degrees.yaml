title: Adding a leaf to an increasing tree acts as D on its weight by degrees
source: Chen and Fu, Section 5
position: 5.4
include: _degrees
for: n >= 0, T in increasing_trees(n)
claim: sum(w(S) for S in insertions(T, increasing_trees(n + 1))) = D(w(T))
limits: {fuzz_size: 40}
expect: proved
