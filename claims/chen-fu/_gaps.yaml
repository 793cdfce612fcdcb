note: The labelling of Section 2. A gap of a padded word is x if it rises, and y otherwise.
letters: x, y
define:
  label(p, i): x if p[i] < p[i+1] else y
  w(p): prod(label(p, i) for i in 0..len(p))
