title: The last step of the code is the last step of the permutation
source: Chen and Fu, the proof of Lemma 5.3
position: 5.38
include: _phi
for: n >= 2, p in permutations(n)
claim:
  - c[n-1] = 1 iff p[n-1] > p[n]
  - c[n-1] = 0 iff p[n-1] < p[n]
expect: proved
