note: No relation holds between the derivatives of u[0] and v[0], so they stand for any two formal functions.
grammar: u[i] -> u[i+1], v[i] -> v[i+1]
letters: t
