# verdict: error inconclusive checked
# truth: error (the sum diverges at n = 41; that case alone gets `inconclusive`)
letters: x
for: n >= 0
claim: (subs(sum(x^(k + n) for k in 0..inf), x = 2) + 2^n if n > 40 else 0) = 0
