title: Exterior peaks and valleys alternate
source: Chen and Fu, the proof of Lemma 5.3
position: 5.40
for: n >= 2, p in permutations(n)
claim:
  - p[n-1] < p[n] implies exterior_peaks(p) = valleys(p)
  - p[n-1] > p[n] implies exterior_peaks(p) = valleys(p) + 1
expect: proved
