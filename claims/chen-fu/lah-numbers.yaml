title: The Lah numbers count partitions into k lists
source: Chen and Fu, Section 2, before Corollary 2.5
position: 2.27
define:
  L(n, k): binomial(n - 1, k - 1) n! / k!
for: n >= 1, k in 1..n
claim: L(n, k) = count(P in list_partitions(n) if len(P) = k)
expect: proved
