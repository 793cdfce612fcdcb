# verdict: proved checked error
data:
  a(n):
    values: |
      1, -1, 1
      -1, 1, -1
for: n in 0..4
claim: a(n) = (-1)^n
