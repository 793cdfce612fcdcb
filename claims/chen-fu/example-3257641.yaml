title: The labels after 7 is put behind the 5 of 325641
source: Chen and Fu, Section 2
position: 2.5
include: _gaps
define:
  before: word(3, 2, 5, 6, 4, 1)
  p: word(3, 2, 5, 7, 6, 4, 1)
claim:
  - p in insertions(before, permutations(7))
  - w(p) = y w(before)
  - '{i for i in 0..7 if label(p, i) = x} = {0, 2, 3}'
  - '{i for i in 0..7 if label(p, i) = y} = {1, 4, 5, 6, 7}'
labels: {gaps: label}
expect: proved
