title: A vertex has even degree exactly when it was taken from V, which is at a peak or a valley
source: Chen and Fu, the proof of Lemma 5.3
position: 5.39
include: _phi
for: n >= 2, p in permutations(n), k in 2..n
claim:
  - degree(Phi(p), i(1)) = 0
  - degree(Phi(p), i(k)) mod 2 = 0 iff i(k) in V(k)
  - i(k) in V(k) iff p[k-2] < p[k-1] > p[k] or p[k-2] > p[k-1] < p[k]
from: lemmas/phi-is-tree, lemmas/degrees, lemmas/even-at-turns, lemmas/new-vertex
expect: proved
limits: {effort: 100000}
