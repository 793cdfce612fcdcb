grammar: x -> xy, y -> x
letters: t
define:
  leaves(T): count(v in vertices(T) if degree(T, v) = 0)
  unary(T): count(v in vertices(T) if degree(T, v) = 1)
  E(n, x, y): sum(x^leaves(T) y^unary(T) for T in increasing_trees(n - 1, 2))
  label(T, v): x if degree(T, v) = 0 else y if degree(T, v) = 1 else 1
  w(T): prod(label(T, v) for v in vertices(T))
  r: sqrt(2x - y^2)
