title: Exterior peaks of permutations match even vertices of increasing trees
source: Chen and Fu, Theorem 5.1
position: 5.1
include: _parity
for: n >= 1, k >= 0
claim: count(p in permutations(n) if exterior_peaks(p) = k) = count(T in increasing_trees(n) if even(T) = 2k + 1)
expect: proved
