title: After a weak ascent of the code, M is large enough
source: Chen and Fu, (5.7)
position: 5.17
note: Phi is defined whether or not this holds, with 0 for a vertex that M is too small to give.
include: _phi
for: n >= 2, p in permutations(n), k in 2..n
claim: c[k-1] <= c[k] implies len(M(k)) >= n - k + 1 - c[k]
from: lemma-5.2
expect: proved
