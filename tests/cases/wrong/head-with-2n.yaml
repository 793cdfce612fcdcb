# verdict: proved checked error
define:
  E(2n+1): 0
  E(n): (-1)^(n/2) zigzag(n)
for: n >= 0
claim: E(n) = euler(n)
