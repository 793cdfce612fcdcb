title: The even vertices of Phi(p) are distributed as the exterior peaks of p
source: A lemma added for the proofs; not in the paper
include: ../_parity
for: n >= 0
claim: sum(x^((even(Phi(p)) - 1) / 2) for p in permutations(n)) = sum(x^exterior_peaks(p) for p in permutations(n))
from: phi-is-tree, ../phi-peaks
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
