title: Every row of the table for Phi(5346721)
source: Chen and Fu, the table in Section 5
position: 5.19
note: The last statement is read from the drawing of the last forest.
define:
  p: word(5, 3, 4, 6, 7, 2, 1)
  M(k): phi_step(p, k).M
  i(k): phi_step(p, k).i
  I(k): phi_step(p, k).I
  J(k): phi_step(p, k).J
claim:
  - i(1) = 3 and I(1) = {3} and J(1) = {3}
  - M(2) = {4, 5, 6, 7} and i(2) = 6 and I(2) = {3, 6} and J(2) = {3, 6}
  - M(3) = {1, 2, 7} and i(3) = 7 and I(3) = {3, 6, 7} and J(3) = {3, 6, 7}
  - M(4) = {1, 2} and i(4) = 2 and I(4) = {2, 3, 6, 7} and J(4) = {2}
  - M(5) = {1} and i(5) = 1 and I(5) = {1, 2, 3, 6, 7} and J(5) = {1}
  - M(6) = {4, 5} and i(6) = 5 and I(6) = {1, 2, 3, 5, 6, 7} and J(6) = {1, 5}
  - M(7) = {4} and i(7) = 4
  - J(7) = {1, 4}
expect: proved
