# verdict: error
# message: reach of this substitution
grammar: x -> xy, y -> xy
claim: $D^2(x)/x|_{y=1} = 1 + x$
