title: The grammar with a third letter that marks peaks
source: Chen and Fu, (4.16)
position: 4.31
include: _peak-numbers
grammar: x -> xy, y -> w x^2
letters: w
for: n >= 0
claim: D^n(x) = sum(T(n, k) x^(2k+1) y^(n - 2k) w^k for k in 0..floor(n/2))
expect: proved
