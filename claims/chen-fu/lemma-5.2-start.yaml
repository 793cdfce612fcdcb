title: The size of M at step 2
source: Chen and Fu, the proof of Lemma 5.2
position: 5.21
include: _phi
for: n >= 2, p in permutations(n)
claim: lemma(2)
from: lemmas/feasible, lemmas/next-size, lemmas/sizes, lemmas/code-bounds
expect: proved
