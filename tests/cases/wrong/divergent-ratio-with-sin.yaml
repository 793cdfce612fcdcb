# verdict: error inconclusive checked
# truth: error (x / sin(x) is 1 at 0, so the sum is no series at n = 41; that case alone gets `inconclusive`)
letters: x
for: n >= 0
claim: (sum((x / sin(x))^(k + n) for k in 0..inf) (1 - x / sin(x)) - (x / sin(x))^n if n > 40 else 0) = 0
