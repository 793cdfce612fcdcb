title: Leaves of plane increasing trees match plateaus of Stirling permutations
letters: x
define:
  leaves(T): count(v in vertices(T) if degree(T, v) = 0)
for: n >= 1
claim: sum(x^leaves(T) for T in plane_increasing_trees(n)) = sum(x^plateaus(p) for p in stirling_permutations(n))
expect: proved
