title: Reversal is an involution that turns ascents into descents
source: Your paper, Lemma 1
define:
  reverse(p): word(p[len(p) + 1 - i] for i in 1..len(p))
for: n >= 1, p in permutations(n)
claim:
  - reverse(p) in permutations(n)
  - reverse(reverse(p)) = p
  - descents(reverse(p)) = ascents(p)
