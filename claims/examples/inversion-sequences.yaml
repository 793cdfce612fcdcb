title: Zeros of inversion sequences give a rising factorial
letters: x
for: n >= 0
claim: sum(x^count(a in e if a = 0) for e in inversion_sequences(n)) = rising(x, n)
expect: proved
