title: The induction step after a descent and a weak ascent
source: Chen and Fu, the proof of Lemma 5.2, Case 2
position: 5.32
include: _phi
for: n >= 3, p in permutations(n), k in 2..n-1
claim: >-
  c[k-2] > c[k-1] <= c[k] and lemma(k) implies len(V(k + 1)) = c[k] and len(U(k + 1)) = n - k - c[k] and
  lemma(k + 1)
from: eq-5.12, eq-5.16, phi-split, phi-choice
expect: proved
