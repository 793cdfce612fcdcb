# verdict: error
# message: of an operator
letters: x
claim: $\left(\frac{d}{dx} x\right)^2 x = 4x$
