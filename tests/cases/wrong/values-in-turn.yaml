# verdict: refuted error
for: n in 1..3
define:
  a(n): 4 - n
claim: $a_n = 1, 2, 3$
