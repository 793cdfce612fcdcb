title: The exponential generating function of the Eulerian polynomials
source: Your paper, equation (1)
# Every formal variable is declared. LaTeX can be pasted between two $ signs.
letters: x, t
define:
  A(n): sum(x^descents(p) for p in permutations(n))
claim: sum(A(n) t^n / n! for n in 0..inf) = (x - 1) / (x - exp(t (x - 1)))
