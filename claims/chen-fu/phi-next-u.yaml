title: The next U is the part of M below the new vertex
source: Chen and Fu, the proof of Lemma 5.2
position: 5.22
note: The paper shows this in Case 1. It holds in all four, and carries the two that the paper omits.
include: _phi
for: n >= 3, p in permutations(n), k in 2..n-1
claim: U(k + 1) = below(k)
from: lemmas/new-vertex, lemmas/next-u
expect: proved
