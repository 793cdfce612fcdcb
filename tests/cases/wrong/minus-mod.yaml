# verdict: proved checked error
for: n >= 0
claim: -n % 3 = (2*n) % 3
