# verdict: proved checked error
define:
  a(n): n
  b(n): 2n
for: n >= 1
claim: |
  a(n) = n
  b(n) = 2n
