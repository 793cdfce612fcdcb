title: The code and the tree of 5346721
source: Chen and Fu, Section 5
position: 5.18
define:
  p: word(5, 3, 4, 6, 7, 2, 1)
  T: tree(0, 1, 2, 0, 4, 2, 2)
claim:
  - code(p) = word(4, 2, 2, 2, 2, 1, 0)
  - Phi(p) = T
  - Psi(T) = p
expect: proved
