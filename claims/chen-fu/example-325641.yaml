title: The labels of 325641
source: Chen and Fu, Section 2
position: 2.4
include: _gaps
define:
  p: word(3, 2, 5, 6, 4, 1)
claim:
  - '{i for i in 0..6 if label(p, i) = x} = {0, 2, 3}'
  - '{i for i in 0..6 if label(p, i) = y} = {1, 4, 5, 6}'
labels: {gaps: label}
expect: proved
