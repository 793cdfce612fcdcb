# verdict: proved
# truth: proved
for: n in 1..5, p in permutations(n)
claim: n in p[1]..inf
