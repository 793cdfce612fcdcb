title: The new vertex replaces the roots above it
source: Chen and Fu, the proof of Lemma 5.2, Cases 1 and 2
position: 5.23
include: _phi
for: n >= 2, p in permutations(n), k in 2..n
claim: J(k) = union({i(k)}, {j for j in J(k - 1) if j < i(k)})
from: lemmas/new-vertex
expect: proved
