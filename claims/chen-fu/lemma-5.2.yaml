title: The size of M
source: Chen and Fu, Lemma 5.2, (5.8) and (5.9)
position: 5.20
include: _phi
for: n >= 2, p in permutations(n), k in 2..n
claim:
  - c[k-1] > c[k] implies len(M(k)) = c[k-1]
  - c[k-1] <= c[k] implies len(M(k)) = n - k + 1 - c[k-1]
from: lemma-5.2-start, lemma-5.2-case-1, lemma-5.2-case-2, lemma-5.2-case-3, lemma-5.2-case-4
expect: proved
