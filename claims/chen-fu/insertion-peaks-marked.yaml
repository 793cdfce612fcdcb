title: Inserting n + 1 acts as D on the weight with marked peaks
source: Chen and Fu, Section 4, after (4.15)
position: 4.30
include: _peak-labels
grammar: x -> xy, y -> w x^2
letters: w
define:
  marked(p, i): w x if peak(p, i) else label(p, i)
  total(p): prod(marked(p, i) for i in 1..len(p)+1)
for: n >= 0, p in permutations(n)
claim: sum(total(q) for q in insertions(p, permutations(n + 1))) = D(total(p))
limits: {fuzz_size: 16}
expect: proved
