title: A grammar for the Lah numbers
source: Chen and Fu, Corollary 2.5, (2.10)
position: 2.28
note: The paper gives no range. At n = 0 the sum is empty, so the claim starts at n = 1, as Theorem 2.1 does.
grammar: z -> x^2 z, x -> x^2
define:
  L(n, k): binomial(n - 1, k - 1) n! / k!
for: n >= 1
claim: D^n(z) = x^n z sum(L(n, k) x^k for k in 1..n)
expect: proved
