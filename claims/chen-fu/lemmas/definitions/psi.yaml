title: The fast form of Psi agrees with its definition
source: A check of the library; not in the paper
note: To the kernel each side is the definition. The other ways run Python on the left and the definition on the right.
for: n >= 1, T in increasing_trees(n)
claim:
  - >-
    all(psi_step(T, k).i = psi_i(T, k) and psi_step(T, k).I = psi_I(T, k) and psi_step(T, k).J = psi_J(T, k)
    for k in 1..n)
  - >-
    all(psi_step(T, k).U = psi_U(T, k) and psi_step(T, k).V = psi_V(T, k) and psi_step(T, k).M = psi_M(T, k)
    for k in 2..n)
  - psi_code(T) = word(psi_c(T, k) for k in 1..n) and Psi(T) = word(psi_rank(T, 1, j) for j in 1..n)
expect: proved
limits: {fuzz_size: 24}
