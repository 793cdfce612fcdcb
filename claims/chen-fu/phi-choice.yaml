title: M is U after two like steps of the code, and V otherwise
source: Chen and Fu, Section 5, the construction of Phi
position: 5.14
note: This only restates the construction of Phi.
include: _phi
for: n >= 2, p in permutations(n), k in 2..n
claim: M(k) = (U(k) if c[k-2] <= c[k-1] <= c[k] or c[k-2] > c[k-1] > c[k] else V(k))
expect: proved
