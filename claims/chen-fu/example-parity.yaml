title: The labels of the same tree by parity
source: Chen and Fu, Section 5
position: 5.7
include: _parity
define:
  T: tree(0, 0, 1, 2, 1, 1)
claim:
  - '{i for i in 0..6 if label(T, i) = x} = {0, 3, 4, 5, 6}'
  - '{i for i in 0..6 if label(T, i) = y} = {1, 2}'
labels: {vertices: label}
expect: proved
