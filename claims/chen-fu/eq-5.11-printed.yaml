title: In Case 2, the next V is made of two runs of gaps
source: Chen and Fu, (5.11) as printed
position: 5.25.1
note: Here j(r) is the r-th largest root before step k, or 0, and the new vertex lies between j(2q + 1) and j(2q).
include: _phi
define:
  j(0): n + 1
  j(r): sum(a for a in J(k - 1) if count(b in J(k - 1) if b >= a) = r)
  q: count(b in J(k - 1) if b > i(k)) / 2
  first: '{m for m in unused(k - 1) if any(j(2r + 2) < m < j(2r + 1) for r in 0..(k-2)/2)}'
  second: '{m for m in unused(k) if m > i(k) and any(j(2r + 1) < m < j(2r) for r in 0..(k-1)/2 if r <= q)}'
for: n >= 3, p in permutations(n), k in 2..n-1
claim: c[k-2] > c[k-1] <= c[k] implies V(k + 1) = union(first, second) and intersection(first, second) = {}
from: eq-5.4, eq-5.10, eq-5.11, lemmas/second-run
expect: proved
limits: {fuzz_size: 40}
