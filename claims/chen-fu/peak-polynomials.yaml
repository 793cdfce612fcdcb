title: The peak numbers are the coefficients of the peak polynomial
source: Chen and Fu, Section 4
position: 4.1
include: _peak-numbers
letters: x
for: n >= 0
claim: sum(T(n, k) x^k for k in 0..inf) = sum(x^exterior_peaks(p) for p in permutations(n))
expect: proved
