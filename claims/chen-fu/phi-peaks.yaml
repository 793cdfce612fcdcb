title: Phi takes k exterior peaks to 2k + 1 even vertices
source: Chen and Fu, the combinatorial proof of Theorem 5.1
position: 5.49
include: _parity
for: n >= 1, p in permutations(n)
claim: even(Phi(p)) = 2 exterior_peaks(p) + 1
from: lemmas/phi-is-tree, phi-even-non-roots, peaks-and-valleys, lemma-5.3, code-ending
expect: proved
