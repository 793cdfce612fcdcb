title: The peak labels after 7 is put last
source: Chen and Fu, Section 4
position: 4.6
include: _peak-labels
define:
  before: word(3, 2, 5, 6, 4, 1)
  p: word(3, 2, 5, 6, 4, 1, 7)
claim:
  - p in insertions(before, permutations(7))
  - weight(p) = y weight(before)
  - '{i for i in 1..8 if label(p, i) = x} = {1, 2, 4, 5, 8}'
  - '{i for i in 1..8 if label(p, i) = y} = {3, 6, 7}'
labels: {entries: label}
expect: proved
