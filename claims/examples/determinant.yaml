title: The Hankel determinants of the Catalan numbers are 1
for: n >= 1
claim: det(catalan(i + j) for i in 0..n-1 for j in 0..n-1) = 1
limits: {order: 15}
