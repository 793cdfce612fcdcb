title: The triangle recurrence of the Eulerian numbers
source: Your paper, equation (1)
# A first value is a line of its own, such as "A(0, 0): 1".
define:
  A(n, k): count(p in permutations(n) if descents(p) = k)
for: n >= 2, k in 0..n-1
claim: A(n, k) = (k + 1) A(n - 1, k) + (n - k) A(n - 1, k - 1)
