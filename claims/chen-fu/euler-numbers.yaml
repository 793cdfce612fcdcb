title: At x = y = 1 the Andre polynomial counts 0-1-2 trees and alternating permutations
source: Chen and Fu, Section 3
position: 3.1
include: _andre
define:
  alternating(p): all((p[i] > p[i+1] iff i mod 2 = 1) for i in 1..len(p)-1)
for: n >= 1
claim: E(n, 1, 1) = count(T in increasing_trees(n - 1, 2)) = count(p in permutations(n) if alternating(p))
expect: proved
