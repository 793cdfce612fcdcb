title: Inserting n + 1 into a partition into lists acts as D on its weight
source: Chen and Fu, Section 2
position: 2.24
include: _lah
for: n >= 0, P in list_partitions(n)
claim: sum(weight(Q) for Q in insertions(P, list_partitions(n + 1))) = D(weight(P))
limits: {fuzz_size: 40, objects: 600}
expect: proved
