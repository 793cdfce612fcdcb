title: A triangle that is 0 outside its stated range
define:
  T(1, 1): 1
  T(n, k): k T(n - 1, k) + T(n - 1, k - 1)
support:
  T(n, k): 1 <= k <= n
for: n >= 1, k in 1..n
claim: T(n, k) = count(P in set_partitions(n) if len(P) = k)
expect: proved
