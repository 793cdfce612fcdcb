title: The labels of the Stirling permutation 244215566133
source: Chen and Fu, Section 2
position: 2.16
include: _gaps
define:
  p: word(2, 4, 4, 2, 1, 5, 5, 6, 6, 1, 3, 3)
claim:
  - p in stirling_permutations(6)
  - '{i for i in 0..12 if label(p, i) = x} = {0, 1, 5, 7, 10}'
  - '{i for i in 0..12 if label(p, i) = y} = {2, 3, 4, 6, 8, 9, 11, 12}'
labels: {gaps: label}
expect: proved
