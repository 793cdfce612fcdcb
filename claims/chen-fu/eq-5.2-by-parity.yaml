title: With x for even and y for odd indices, the rules of (5.1) become those of (4.1)
source: Chen and Fu, Section 5, after (5.2)
position: 5.5
include: _peak-grammar
define:
  image(i): x if i mod 2 = 0 else y
for: i >= 0
claim: D(image(i)) = image(0) image(i + 1)
expect: proved
