title: If M is large enough, the new vertex has the stated place in it
source: A lemma added for the proofs; not in the paper
include: _phi
for: n >= 1, p in permutations(n), k in 1..n
claim: 1 <= place(k) <= len(M(k)) implies i(k) in M(k) and count(m in M(k) if m < i(k)) = place(k) - 1
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
