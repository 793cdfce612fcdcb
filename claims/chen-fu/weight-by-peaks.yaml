title: The product of the labels records the exterior peaks
source: Chen and Fu, Section 4
position: 4.3
include: _peak-labels
for: n >= 1, p in permutations(n)
claim: weight(p) = x^(2 exterior_peaks(p) + 1) y^(n - 2 exterior_peaks(p))
expect: proved
limits: {effort: 100000}
