title: The induction step after a weak ascent and a descent
source: Chen and Fu, the proof of Lemma 5.2, an omitted case
position: 5.34
include: _phi
for: n >= 3, p in permutations(n), k in 2..n-1
claim: c[k-2] <= c[k-1] > c[k] and lemma(k) implies lemma(k + 1)
from: phi-split, lemmas/sizes, lemmas/feasible, lemmas/next-size
expect: proved
limits: {effort: 100000}
