# verdict: refuted
# truth: refuted
letters: x
claim: sum(x^inverse(w)[1] for w in words(4, 4) if w in permutations(4)) = 0
