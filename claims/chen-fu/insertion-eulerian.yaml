title: Inserting n + 1 into a permutation acts as D on its weight
source: Chen and Fu, Section 2
position: 2.6
include: _eulerian
for: n >= 1, p in permutations(n)
claim: sum(w(q) for q in insertions(p, permutations(n + 1))) = D(w(p))
limits: {fuzz_size: 40}
expect: proved
