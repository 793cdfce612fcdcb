grammar: x -> xy, y -> x^2
