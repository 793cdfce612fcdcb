title: The Lah grammar counts partitions into lists by lists and ascents
source: Chen and Fu, Theorem 2.4
position: 2.25
note: >-
  Each list's rise from its leading 0 must count as an ascent here, although Theorems 2.1 and 2.3 leave that
  rise out. The paper gives no range. At n = 0 the sum is empty, so the claim starts at n = 1, as Theorem 2.1
  does.
include: _lah
define:
  rises(P): sum(ascents(b) + 1 for b in P)
  C(n, k, m): count(P in list_partitions(n) if len(P) = k and rises(P) = m)
for: n >= 1
claim: D^n(z) = sum(C(n, k, m) x^m y^(k + n - m) z for k in 1..n for m in k..n)
finding: convention
expect: proved
