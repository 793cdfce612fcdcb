title: Powers in the basis of falling factorials
letters: x
for: n >= 0
claim: x^n = sum(stirling2(n, k) falling(x, k) for k in 0..n)
