title: Of the pairs of counts, 2m give the size m
source: A lemma added for the proofs; not in the paper
include: _choices
for: a >= 1
claim: sum(weight(a, s, t) for t in 0..a-1 for s in 0..a) = sum(2m q^m for m in 1..a)
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
