title: The labels of a 0-1-2 tree
source: Chen and Fu, Figure 2
position: 3.2
include: _andre
define:
  T: tree(0, 0, 1, 2, 1)
claim:
  - T in increasing_trees(5, 2)
  - '{i for i in 0..5 if label(T, i) = 1} = {0, 1}'
  - '{i for i in 0..5 if label(T, i) = y} = {2}'
  - '{i for i in 0..5 if label(T, i) = x} = {3, 4, 5}'
labels: {vertices: label}
expect: proved
