# verdict: proved error
for: n in 10..10
claim: $2^n = 1,024$
