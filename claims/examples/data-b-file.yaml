title: The first Bell numbers, from a file in the format of an OEIS b-file
source: OEIS A000110
data:
  a(n): {file: b000110.txt}
for: n in 0..10
claim: a(n) = bell(n)
expect: proved
