title: Excedances of cycles are Eulerian
for: n >= 1, k in 1..n
claim: count(p in cyclic_permutations(n + 1) if excedances(p) = k) = eulerian(n, k - 1)
expect: proved
