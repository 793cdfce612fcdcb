title: Eulerian polynomials are unimodal, log-concave and gamma-positive
letters: x
define:
  A(n): sum(eulerian(n, k) x^k for k in 0..n)
for: n >= 2
claim:
  - unimodal(A(n), x) and log_concave(A(n), x)
  - palindromic(A(n), x) and gamma_positive(A(n), x)
  - gamma_coefficient(A(n), x, 1) = 2^n - 2n
