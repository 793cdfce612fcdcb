title: Adding a leaf to a 0-1-2 tree acts as D on its weight
source: Chen and Fu, Section 3
position: 3.4
include: _andre
for: n >= 0, T in increasing_trees(n, 2)
claim: sum(w(S) for S in insertions(T, increasing_trees(n + 1, 2))) = D(w(T))
limits: {fuzz_size: 40}
expect: proved
