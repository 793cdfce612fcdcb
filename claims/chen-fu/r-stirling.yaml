title: A grammar for r-Stirling permutations
source: Chen and Fu, Section 2, after Theorem 2.3
position: 2.22
include: _gaps
grammar: x -> x y^r, y -> x y^r
for: r in 1..4, n >= 1
claim: D^n(x) = sum(w(p) for p in stirling_permutations(n, r))
expect: proved
