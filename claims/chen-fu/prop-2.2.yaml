title: The recurrence for Eulerian polynomials, with A(0) = 1
source: Chen and Fu, Proposition 2.2, (2.2)
position: 2.9
note: The proof sets y = 1 in D^0(x) = x, so its first value is x.
letters: x
define:
  A(0): 1
  A(n): sum(x^(ascents(p) + 1) for p in permutations(n))
for: n >= 1
claim: A(n) = sum(binomial(n, k) A(k) (x - 1)^(n - 1 - k) for k in 0..n-1)
expect: refuted
