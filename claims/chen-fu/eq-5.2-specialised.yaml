title: The right side of (5.2), specialised by parity
source: Chen and Fu, Section 5, after (5.2)
position: 5.6
include: _peak-grammar
define:
  image(i): x if i mod 2 = 0 else y
for: n >= 0
claim: D^n(x) = sum(prod(image(degree(T, v)) for v in vertices(T)) for T in increasing_trees(n))
expect: proved
