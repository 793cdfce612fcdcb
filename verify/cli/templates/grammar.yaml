title: Even derivatives of 1/x
source: Your paper, equation (1)
# D is the derivation that sends each letter to the right side of its rule.
grammar: x -> xy, y -> x^2
for: m >= 0
claim: D^(2m)(1/x) = (y^2 - x^2)^m / x
