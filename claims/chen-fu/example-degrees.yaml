title: The labels of an increasing tree by degree
source: Chen and Fu, Figure 3
position: 5.3
include: _degrees
define:
  T: tree(0, 0, 1, 2, 1, 1)
claim:
  - '{i for i in 0..6 if label(T, i) = x[2]} = {0}'
  - '{i for i in 0..6 if label(T, i) = x[3]} = {1}'
  - '{i for i in 0..6 if label(T, i) = x[1]} = {2}'
  - '{i for i in 0..6 if label(T, i) = x[0]} = {3, 4, 5, 6}'
labels: {vertices: label}
expect: proved
