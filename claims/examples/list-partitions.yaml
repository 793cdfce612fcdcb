title: Partitions into lists are counted by the Lah numbers
for: n >= 0, k in 0..n
claim: count(P in list_partitions(n) if len(P) = k) = lah(n, k)
expect: proved
