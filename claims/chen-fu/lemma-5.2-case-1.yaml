title: The induction step after two descents
source: Chen and Fu, the proof of Lemma 5.2, Case 1
position: 5.24
include: _phi
for: n >= 3, p in permutations(n), k in 2..n-1
claim:
  - c[k-2] > c[k-1] > c[k] implies M(k) = U(k) and len(U(k + 1)) = c[k]
  - c[k-2] > c[k-1] > c[k] and lemma(k) implies lemma(k + 1)
from: phi-choice, phi-split, lemmas/sizes, lemmas/feasible, lemmas/next-size
expect: proved
limits: {effort: 100000}
