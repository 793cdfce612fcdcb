title: The recurrence for Eulerian polynomials, with A(0) = x
source: Chen and Fu, Proposition 2.2, repaired
position: 2.10
letters: x
define:
  A(0): x
  A(n): sum(x^(ascents(p) + 1) for p in permutations(n))
for: n >= 1
claim: A(n) = sum(binomial(n, k) A(k) (x - 1)^(n - 1 - k) for k in 0..n-1)
corrects: prop-2.2
expect: proved
