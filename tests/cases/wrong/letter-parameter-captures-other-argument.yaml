# verdict: proved checked
letters: q
define:
  poch(a, q): prod(1 - a q^j for j in 0..inf)
claim: poch(-q, q) = 1 / poch(q, q^2)
