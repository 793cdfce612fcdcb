note: Position len(p) + 1 is the 0 that the paper appends.
letters: x, y
define:
  peak(p, i): 1 <= i < len(p) and p[i-1] < p[i] > p[i+1]
  label(p, i): x if peak(p, i) or peak(p, i - 1) or i = len(p) + 1 else y
  weight(p): prod(label(p, i) for i in 1..len(p)+1)
