title: A grammar for exterior peaks
source: Chen and Fu, Theorem 4.1, (4.2)
position: 4.9
include: _peak-grammar, _peak-numbers
for: n >= 1
claim: D^n(x) = sum(T(n, k) x^(2k+1) y^(n - 2k) for k in 0..floor(n/2))
expect: proved
