title: U and V split the unused vertices
source: A lemma added for the proofs; not in the paper
include: _phi
for: n >= 1, p in permutations(n), k in 1..n
claim:
  - len(U(k)) + len(V(k)) = n - len(I(k - 1))
  - i(k) in M(k) implies len(I(k)) = len(I(k - 1)) + 1
  - len(M(k)) = (len(U(k)) if k >= 2 and (c[k-2] > c[k-1] iff c[k-1] > c[k]) else len(V(k)))
expect: proved
limits: {depth: quick, max_n: 5, fuzz_size: 10, effort: 100000}
