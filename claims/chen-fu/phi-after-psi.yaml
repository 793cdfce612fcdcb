title: Phi undoes Psi
source: Chen and Fu, the combinatorial proof of Theorem 5.1
position: 5.48
for: n >= 1, T in increasing_trees(n)
claim: Phi(Psi(T)) = T
from: lemmas/psi-is-permutation, lemmas/back-parents
expect: proved
