title: Published rows of the Eulerian triangle
source: OEIS A008292
data:
  T(n, k):
    offset: 1
    column: 1
    values:
      - 1
      - 1, 1
      - 1, 4, 1
      - 1, 11, 11, 1
      - 1, 26, 66, 26, 1
for: n in 1..5, k in 1..n
claim: T(n, k) = count(p in permutations(n) if descents(p) = k - 1)
expect: proved
