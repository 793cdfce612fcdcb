title: The q-binomial theorem
letters: q, x
for: n >= 0
claim:
  - prod(1 + q^j x for j in 0..n-1) = sum(q^binomial(k, 2) q_binomial(n, k, q) x^k for k in 0..n)
  - q_factorial(n + 1, q) = q_integer(n + 1, q) q_factorial(n, q)
limits: {order: 15}
