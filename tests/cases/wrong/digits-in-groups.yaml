# verdict: error
# message: side by side
claim: $2 \cdot 10\,000 = 0$
