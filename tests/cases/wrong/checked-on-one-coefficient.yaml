# verdict: refuted inconclusive
letters: q
define:
  ps(0, n): q
  ps(S, n): count(c in compositions(n) if all(c[i] >= c[i+1] for i in 1..len(c)-1) and all(a in S for a in c) and len(c) <= 4)
for: m >= 0, S in subsets(m)
claim: sum(ps(S, n) q^n for n in 0..inf) = prod(1 / (1 - q^j) for j in S)
limits: {depth: quick}
