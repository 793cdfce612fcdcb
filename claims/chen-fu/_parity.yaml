include: _peak-grammar
define:
  even(T): count(v in vertices(T) if degree(T, v) mod 2 = 0)
  odd(T): count(v in vertices(T) if degree(T, v) mod 2 = 1)
  label(T, v): x if degree(T, v) mod 2 = 0 else y
  w(T): prod(label(T, v) for v in vertices(T))
