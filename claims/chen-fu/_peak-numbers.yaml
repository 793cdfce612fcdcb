define:
  T(n, k): count(p in permutations(n) if exterior_peaks(p) = k)
