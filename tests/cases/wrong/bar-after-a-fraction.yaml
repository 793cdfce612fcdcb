# verdict: error
# message: reach of this substitution
letters: x
define:
  A(n): (1 + x)^n
claim: $\frac{A_2}{2} A_1|_{x=1} = 4$
