# verdict: refuted error
for: n >= 0
claim: $n + n = 2n \quad \text{(by symmetry)} \quad + 1$
