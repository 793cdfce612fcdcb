title: In Case 2, the next V is U with the part of M above the new vertex
source: Chen and Fu, (5.11)
position: 5.26
note: The two sets of (5.11) are given in the forms to which the paper reduces them.
include: _phi
for: n >= 3, p in permutations(n), k in 2..n-1
claim: c[k-2] > c[k-1] <= c[k] implies V(k + 1) = union(U(k), above(k)) and intersection(U(k), above(k)) = {}
from: phi-next-u, lemmas/new-vertex
expect: proved
