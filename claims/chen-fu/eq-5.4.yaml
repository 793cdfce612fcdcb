title: U and V are the unused vertices in alternate gaps between the roots
source: Chen and Fu, (5.4) and (5.5)
position: 5.12
note: Here j(r) is the r-th largest root before step k, and 0 when there are fewer.
include: _phi
define:
  j(0): n + 1
  j(r): sum(a for a in J(k - 1) if count(b in J(k - 1) if b >= a) = r)
for: n >= 2, p in permutations(n), k in 2..n
claim:
  - U(k) = {m for m in unused(k - 1) if any(j(2r + 2) < m < j(2r + 1) for r in 0..(k-2)/2)}
  - V(k) = {m for m in unused(k - 1) if any(j(2r + 1) < m < j(2r) for r in 0..(k-1)/2)}
from: lemmas/gap-of-vertex, lemmas/own-gap
expect: proved
limits: {fuzz_size: 40}
