title: With u = xy and v = x + y, the Eulerian grammar becomes that of the gamma coefficients
grammars:
  G: x -> xy, y -> xy
  H: u -> uv, v -> 2u
for: n >= 0
claim: D_G^n(xy) = subs(D_H^n(u), u = xy, v = x + y)
expect: proved
