title: The peak labels of 325641
source: Chen and Fu, Section 4
position: 4.4
include: _peak-labels
define:
  p: word(3, 2, 5, 6, 4, 1)
claim:
  - weight(p) = x^5 y^2
  - '{i for i in 1..7 if label(p, i) = x} = {1, 2, 4, 5, 7}'
  - '{i for i in 1..7 if label(p, i) = y} = {3, 6}'
labels: {entries: label}
expect: proved
