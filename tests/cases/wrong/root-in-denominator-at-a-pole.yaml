# verdict: error
# message: division by zero
letters: x
claim: subs(2 / (1 - sqrt(1 - 4x)), x = 0) = 1
