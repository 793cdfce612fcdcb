note: For claims that bind n and a permutation p of 1..n. The padding of c gives c[0] = 0, as in the paper.
define:
  c: code(p)
  i(k): phi_step(p, k).i
  I(k): phi_step(p, k).I
  J(k): phi_step(p, k).J
  U(k): phi_step(p, k).U
  V(k): phi_step(p, k).V
  M(k): phi_step(p, k).M
  unused(k): difference(1..n, I(k))
  below(k): '{m for m in M(k) if m < i(k)}'
  up_to(k): '{m for m in M(k) if m <= i(k)}'
  above(k): '{m for m in M(k) if m > i(k)}'
  lemma(k): len(M(k)) = (c[k-1] if c[k-1] > c[k] else n - k + 1 - c[k-1])
