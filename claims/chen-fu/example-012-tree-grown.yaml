title: The labels after 6 becomes a child of 2
source: Chen and Fu, Section 3
position: 3.3
include: _andre
define:
  before: tree(0, 0, 1, 2, 1)
  T: tree(0, 0, 1, 2, 1, 2)
claim:
  - T in insertions(before, increasing_trees(6, 2))
  - w(T) = w(before) x / y
  - '{i for i in 0..6 if label(T, i) = 1} = {0, 1, 2}'
  - '{i for i in 0..6 if label(T, i) = x} = {3, 4, 5, 6}'
labels: {vertices: label}
expect: proved
