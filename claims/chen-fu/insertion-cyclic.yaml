title: Inserting a new element into a cycle acts as D on its weight
source: Chen and Fu, Section 1, after (1.7)
position: 1.11
include: _eulerian
define:
  weight(s): x^asc_c(s) y^des_c(s)
for: n >= 2, s in cyclic_permutations(n)
claim: sum(weight(q) for q in insertions(s, cyclic_permutations(n + 1))) = D(weight(s))
limits: {fuzz_size: 40}
expect: proved
