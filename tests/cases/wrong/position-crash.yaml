# verdict: error
# message: ^(?!.*internal fault)
for: n >= 1, p in permutations(n)
claim: position(p, 0) = 0
