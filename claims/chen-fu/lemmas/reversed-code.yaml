title: The code counts the smaller entries to the left in the reverse
source: A lemma added for the proofs; not in the paper
include: _choices
for: n >= 1, p in permutations(n), k in 1..n
claim: code(p)[k] = lower(reverse(p), n + 1 - k)
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
