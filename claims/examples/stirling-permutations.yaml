title: Plateaus of Stirling permutations are distributed as descents are
letters: x
for: n >= 1
claim: sum(x^plateaus(p) for p in stirling_permutations(n)) = sum(x^(descents(p) + 1) for p in stirling_permutations(n))
expect: proved
