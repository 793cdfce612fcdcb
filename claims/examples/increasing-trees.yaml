title: The degree of the root follows the Stirling numbers of the first kind
for: n >= 0, k in 0..n
claim: count(T in increasing_trees(n) if degree(T, 0) = k) = stirling1(n, k)
expect: proved
