# verdict: proved checked
for: n >= 0
claim: $\sum_{k=0}^n (-1)^k \binom{n}{k} = 0 \tag{$n \ge 1$}$
