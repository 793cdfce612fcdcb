# verdict: refuted
for: n >= 0
define:
  a(n): n
claim: $a_n = n \text{ for } n \ge 1 \text{ and } a_0 = 7$
