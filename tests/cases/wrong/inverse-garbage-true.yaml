# verdict: proved
# truth: proved
letters: x
claim: sum(x^inverse(w)[1] for w in words(4, 4) if w in permutations(4)) = 6 (x + x^2 + x^3 + x^4)
