# verdict: error
# message: last term
for: n >= 1
claim: $1 + 2 + \cdots + n-1 = \binom{n}{2}$
