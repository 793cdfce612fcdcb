title: The cycle 1, 3, 6, 4, 2, 5 is a cyclic permutation of 1..6
source: Chen and Fu, Figure 1
position: 1.8
define:
  s: word(3, 5, 6, 2, 1, 4)
claim:
  - s in cyclic_permutations(6)
  - cycles_of(s) = {word(1, 3, 6, 4, 2, 5)}
expect: proved
