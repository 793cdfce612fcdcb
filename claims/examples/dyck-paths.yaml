title: Dyck paths by peaks satisfy the equation of the Narayana numbers
letters: x, t
define:
  N: sum(x^descents(p) t^n for n in 0..inf for p in dyck_paths(n))
claim: N = 1 + t N (N - 1 + x)
expect: proved
