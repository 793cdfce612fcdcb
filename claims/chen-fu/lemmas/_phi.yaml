note: The definitions of Phi themselves, which unlike phi_step have the empty forest as step 0, and U, V and M at step 1.
define:
  c: code(p)
  i(k): phi_i(p, k)
  I(k): phi_I(p, k)
  J(k): phi_J(p, k)
  U(k): phi_U(p, k)
  V(k): phi_V(p, k)
  M(k): phi_M(p, k)
  place(k): phi_place(p, k)
  up(k, v): phi_parent(p, k, v)
