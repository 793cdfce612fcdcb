note: The definitions of Psi themselves, which unlike psi_step have the empty forest as step 0, and U, V and M at step 1.
define:
  c(k): psi_c(T, k)
  i(k): psi_i(T, k)
  I(k): psi_I(T, k)
  J(k): psi_J(T, k)
  U(k): psi_U(T, k)
  V(k): psi_V(T, k)
  M(k): psi_M(T, k)
  rank(k, j): psi_rank(T, k, j)
