title: The labels of the partition 325, 614, 7
source: Chen and Fu, Section 2
position: 2.23
include: _lah
define:
  first: word(3, 2, 5)
  second: word(6, 1, 4)
  third: word(7)
  P: '{first, second, third}'
claim:
  - P in list_partitions(7)
  - '{i for i in 0..3 if label(first, i) = x} = {0, 2}'
  - '{i for i in 0..3 if label(second, i) = x} = {0, 2}'
  - '{i for i in 0..1 if label(third, i) = x} = {0}'
  - weight(P) = z x^5 y^5
labels: {gaps: label}
expect: proved
