title: Descents and excedances are equidistributed
source: Your paper, Theorem 1
# "verify list" shows the families and statistics. One of your own is defined like this.
define:
  exc(p): count(i in 1..len(p) if p[i] > i)
for: n >= 1, k in 0..n-1
claim: count(p in permutations(n) if descents(p) = k) = count(p in permutations(n) if exc(p) = k)
