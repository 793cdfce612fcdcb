title: The labels of 325641 with each peak marked
source: Chen and Fu, Section 4, after (4.15)
position: 4.29
include: _peak-labels
letters: w
define:
  p: word(3, 2, 5, 6, 4, 1)
  marked(p, i): w x if peak(p, i) else label(p, i)
claim:
  - '{i for i in 1..7 if marked(p, i) = w x} = {1, 4}'
  - '{i for i in 1..7 if marked(p, i) = x} = {2, 5, 7}'
  - '{i for i in 1..7 if marked(p, i) = y} = {3, 6}'
labels: {entries: marked}
expect: proved
