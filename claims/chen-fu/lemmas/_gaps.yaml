note: For claims that bind a step k. As in (5.4), j(r) is the r-th largest root before that step, or 0.
include: _phi
define:
  rank(a): count(b in J(k - 1) if b >= a)
  over(m): count(b in J(k - 1) if b > m)
  j(0): n + 1
  j(r): sum(a for a in J(k - 1) if rank(a) = r)
