title: Setting y = x in the Lah grammar gives the grammar of Corollary 2.5
source: Chen and Fu, (2.9)
position: 2.26
include: _lah
grammars:
  G: z -> x^2 z, x -> x^2
for: n >= 0
claim: subs(D^n(z), y = x) = D_G^n(z)
expect: proved
