# verdict: error
# message: a condition, or another statement
for: n >= 1
claim: $\begin{gathered} \sum_{k=1}^n k = \frac{n(n+1)}{2} \\ 2n \le n+3 \end{gathered}$
