title: Inserting a new pair into a Stirling permutation acts as D on its weight
source: Chen and Fu, Section 2
position: 2.19
include: _stirling
for: n >= 1, p in stirling_permutations(n)
claim: sum(w(q) for q in insertions(p, stirling_permutations(n + 1))) = D(w(p))
limits: {fuzz_size: 16}
expect: proved
