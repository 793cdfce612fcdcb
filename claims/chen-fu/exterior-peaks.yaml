title: The paper's two kinds of exterior peak are those that the library counts
source: Chen and Fu, Section 4
position: 4.2
for: n >= 2, p in permutations(n)
claim: exterior_peaks(p) = count(i in 2..n-1 if p[i-1] < p[i] > p[i+1]) + (1 if p[1] > p[2] else 0)
expect: proved
