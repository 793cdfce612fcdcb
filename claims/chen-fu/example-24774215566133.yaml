title: The labels after 77 is put behind the first 4
source: Chen and Fu, Section 2
position: 2.17
include: _gaps
define:
  p: word(2, 4, 7, 7, 4, 2, 1, 5, 5, 6, 6, 1, 3, 3)
claim:
  - p in insertions(word(2, 4, 4, 2, 1, 5, 5, 6, 6, 1, 3, 3), stirling_permutations(7))
  - '{i for i in 0..14 if label(p, i) = x} = {0, 1, 2, 7, 9, 12}'
  - '{i for i in 0..14 if label(p, i) = y} = {3, 4, 5, 6, 8, 10, 11, 13, 14}'
labels: {gaps: label}
expect: proved
