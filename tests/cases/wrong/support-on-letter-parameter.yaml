# verdict: refuted checked inconclusive
# truth: refuted (A(40, 1) = 0)
letters: x
define:
  A(n, x): x^n
support:
  A(n, x): n < 40 or x != 1
for: n >= 0
claim: A(n, 1) = 1
