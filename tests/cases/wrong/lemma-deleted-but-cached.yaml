# verdict: refuted checked inconclusive
# truth: refuted (f(40) = 2^41)
letters: t
define:
  T(0, 0): 1
  T(n, k): T(n-1, k) + T(n-1, k-1) + (1 if n = 40 and k = 0 else 0)
  G: sum(sum(T(m, k) for k in 0..m) t^m / m! for m in 0..inf)
  f(0): 1
  f(n): f(n-1) + n! coeff(G, t, n)
support:
  T(n, k): 0 <= k <= n
for: n >= 0
claim: f(n) = 2^(n+1) - 1
