title: Inserting n + 1 into a permutation acts as D on its peak weight
source: Chen and Fu, Section 4
position: 4.8
include: _peak-grammar, _peak-labels
for: n >= 0, p in permutations(n)
claim: sum(weight(q) for q in insertions(p, permutations(n + 1))) = D(weight(p))
limits: {fuzz_size: 16}
expect: proved
