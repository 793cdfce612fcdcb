# verdict: error
# truth: error (division by zero when p[2] = 3)
define:
  f(a, k): a if k > 0 else 1
claim: sum(f(p[1] / (p[2] - 3), 0) for p in permutations(5)) = 120
