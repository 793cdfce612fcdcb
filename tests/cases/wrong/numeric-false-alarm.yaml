# verdict: proved checked
letters: t
for: k >= 1
limits: {order: 30}
claim: arctan(tan(k t)) = k t
