title: A formula pasted from LaTeX
letters: x
for: $n \geq 0$
claim: $\sum_{k=0}^{n} \binom{n}{k} k x^k = n x (1 + x)^{n-1}.$
expect: proved
