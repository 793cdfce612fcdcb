# verdict: error
# message: reach of this derivative
letters: x
claim: $\left(x\frac{d}{dx}\right)^2 x^2 / (1-x) = 4x^2/(1-x)$
