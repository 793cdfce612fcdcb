# verdict: proved
for: n in 1..5
claim: $\frac{1}{n} \in [0, 1], \quad \frac{n+1}{n} \notin [0, 1], \quad a_n \in [0, 1]$
define:
  a(n): 1/n
