# verdict: error
# message: ambiguous
letters: x
claim: $\int_0^1 x \, dx^2 = \frac{1}{4}$
