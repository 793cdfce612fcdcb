title: Words in three letters with no two equal neighbours
for: n >= 1
claim: count(w in words(n, 3) if plateaus(w) = 0) = 3 * 2^(n-1)
expect: proved
