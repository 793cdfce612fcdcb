note: lower(p, i) is an entry of the code, read from the other end. The weight is q to the size that Lemma 5.2 gives to M.
letters: q
define:
  reverse(p): word(p[len(p) + 1 - i] for i in 1..len(p))
  lower(p, i): count(j in 1..i-1 if p[j] < p[i])
  weight(a, s, t): q^s if s > t else q^(a - s)
