grammar: x[i] -> x[0] x[i+1]
define:
  label(T, v): x[degree(T, v)]
  w(T): prod(label(T, v) for v in vertices(T))
