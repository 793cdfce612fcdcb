title: The two readings of the grammar agree
source: Chen and Fu, the display after (5.3)
position: 5.10
include: _parity, _peak-numbers
for: n >= 1
claim: >-
  sum(T(n, k) x^(2k+1) y^(n - 2k) for k in 0..floor(n/2)) = sum(x^even(S) y^odd(S) for S in
  increasing_trees(n))
expect: proved
