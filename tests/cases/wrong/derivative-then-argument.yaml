# verdict: error
# message: argument or factor
letters: x
define:
  f(x): x^2
claim: $\frac{df}{dx}(3) = 6x$
