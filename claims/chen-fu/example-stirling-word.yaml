title: 123321455664 is a Stirling permutation
source: Chen and Fu, Section 2
position: 2.15
define:
  p: word(1, 2, 3, 3, 2, 1, 4, 5, 5, 6, 6, 4)
claim: p in stirling_permutations(6)
expect: proved
