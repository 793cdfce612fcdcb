title: Reversal is an involution of the permutations
source: A lemma added for the proofs; not in the paper
include: _choices
for: n >= 1, p in permutations(n)
claim:
  - reverse(p) in permutations(n)
  - reverse(reverse(p)) = p
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
