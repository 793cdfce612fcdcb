title: The peak labels after 7 is put before the 5
source: Chen and Fu, Section 4
position: 4.7
include: _peak-labels
define:
  before: word(3, 2, 5, 6, 4, 1)
  p: word(3, 2, 7, 5, 6, 4, 1)
claim:
  - p in insertions(before, permutations(7))
  - weight(p) = x^2 y^-1 weight(before)
  - '{i for i in 1..8 if label(p, i) = x} = {1, 2, 3, 4, 5, 6, 8}'
  - '{i for i in 1..8 if label(p, i) = y} = {7}'
labels: {entries: label}
expect: proved
