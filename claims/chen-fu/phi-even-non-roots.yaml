title: The even vertices below the root are the peaks, the valleys and one leaf
source: Chen and Fu, the proof of Lemma 5.3
position: 5.41
for: n >= 1, p in permutations(n)
claim: count(v in 1..n if degree(Phi(p), v) mod 2 = 0) = exterior_peaks(p) + valleys(p) + 1
from: lemmas/even-so-far, lemmas/turns, lemmas/even-at-last, lemmas/phi-is-tree
expect: proved
