# verdict: error
# message: a lower limit, or a condition
for: n in 0..4
claim: $\sum_{\substack{i=0 \\ n = 2i}}^{n} 1 = [n \text{ even}]$
