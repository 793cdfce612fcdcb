title: The complement of a permutation turns its peaks into valleys
define:
  complement(p): word(len(p) + 1 - a for a in p)
for: n >= 1, p in permutations(n)
claim: valleys(complement(p)) = peaks(p)
