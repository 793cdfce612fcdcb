# verdict: refuted inconclusive
# truth: refuted at n = 100 (or inconclusive: it does not follow)
letters: a
define:
  f(0): a
  f(k): f(k - 1) + 0 b
for: b in 0..3, n >= 0
claim: n < 100 or f(n) = b
from: swap-prem
