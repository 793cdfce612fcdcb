title: The last two numbers of the code that Psi computes
source: Chen and Fu, (5.17)
position: 5.42
include: _psi
for: n >= 1, T in increasing_trees(n)
claim:
  - c[n] = 0
  - n >= 2 implies len(M(n)) = 1
  - n >= 2 implies c[n-1] = (1 if degree(T, 0) mod 2 = 0 else 0)
from: lemmas/psi-recurrence, lemmas/psi-split, lemmas/psi-next-size
expect: proved
