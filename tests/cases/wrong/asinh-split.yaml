# verdict: proved checked error
letters: a, t
claim: asinh(t) = log(t + sqrt(1 + t^2))
