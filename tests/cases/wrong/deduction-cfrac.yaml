# verdict: refuted inconclusive
# truth: refuted at n = 100 (or inconclusive: it does not follow)
for: n >= 0
claim: n < 100 or cfrac(1/1 for k in 1..n) = cfrac(2/2 for k in 1..n)
from: cf-prem
