note: For claims that bind n and an increasing tree T on 0..n.
define:
  c: psi_code(T)
  U(k): psi_step(T, k).U
  V(k): psi_step(T, k).V
  M(k): psi_step(T, k).M
