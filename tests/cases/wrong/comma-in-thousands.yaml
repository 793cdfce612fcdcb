# verdict: error
claim: $1 = 1,000$
