note: rank(e, k, j) is the rank of the entry at j among the first k, in the permutation whose inversion table is e.
define:
  table(p): word(count(j in 1..i-1 if p[j] > p[i]) for i in 1..len(p))
  rank(e, k, j): >-
    0 if j < 1 or j > k or k > len(e) else k - e[k] if j = k else
    rank(e, k - 1, j) + (1 if rank(e, k - 1, j) >= k - e[k] else 0)
  permutation(e): word(rank(e, len(e), j) for j in 1..len(e))
