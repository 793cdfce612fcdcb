title: The even vertices of Phi(p) have Gessel's generating function
source: Chen and Fu, a companion to Theorem 5.1
position: 5.50
note: Not in the paper. A claim about each permutation has no series; this one does.
include: _parity
letters: t
claim: >-
  sum(sum(x^((even(Phi(p)) - 1) / 2) for p in permutations(n)) / n! * t^n for n in 0..inf) = sqrt(1 - x) /
  (sqrt(1 - x) cosh(sqrt(1 - x) t) - sinh(sqrt(1 - x) t))
from: lemmas/phi-is-tree, lemmas/peaks-by-phi
expect: proved
