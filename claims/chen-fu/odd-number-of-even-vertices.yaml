title: Every increasing tree has an odd number of vertices of even degree
source: Chen and Fu, the proof of Lemma 5.3
position: 5.37
include: _parity
for: n >= 0, T in increasing_trees(n)
claim: even(T) mod 2 = 1
expect: proved
