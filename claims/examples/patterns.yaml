title: Permutations that avoid 231 are counted by the Catalan numbers
for: n >= 0
claim: count(p in permutations(n) if not contains(p, word(2, 3, 1))) = catalan(n)
