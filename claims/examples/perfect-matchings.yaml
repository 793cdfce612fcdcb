title: Perfect matchings are counted by a double factorial
for: n >= 0
claim: count(M in perfect_matchings(n)) = (2n - 1)!!
expect: proved
