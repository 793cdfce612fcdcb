# verdict: error
# message: or a prime
for: n in 2..12
claim: n Product_{p|n} (1 - 1/p) = count(k in 1..n if gcd(k, n) = 1)
