# verdict: proved checked error
claim: 3²! = 362880
