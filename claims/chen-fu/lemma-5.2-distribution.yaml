title: The distribution of the size of M
source: Chen and Fu, a companion to Lemma 5.2
position: 5.35
note: Not in the paper. A claim about each permutation has no series; this one does.
letters: q
for: n >= 2, k in 2..n
claim: >-
  sum(q^len(phi_step(p, k).M) for p in permutations(n)) = n! / ((n - k + 2) (n - k + 1)) * sum(2m q^m for m in
  1..n-k+1)
from: lemmas/size-by-code, lemmas/size-by-choices, lemmas/size-of-pairs
expect: proved
