letters: x
define:
  T(n, x): sum(x^exterior_peaks(p) for p in permutations(n))
