title: A grammar for the second-order Eulerian numbers
source: Chen and Fu, Theorem 2.3, (2.7)
position: 2.20
note: The paper gives no range. At n = 0 the sum is empty, so the claim starts at n = 1, as Theorem 2.1 does.
include: _stirling
for: n >= 1
claim: D^n(x) = sum(C(n, m) x^m y^(2n + 1 - m) for m in 1..n)
expect: proved
