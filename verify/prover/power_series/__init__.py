"""Power series, closed forms and grammars.

An identity between series is brought to a polynomial in *known* series, each of which has a start and a slope that is
a polynomial in known series. The rule `system` then shows that the polynomial is 0. A claim for all n is first summed
with t^n or t^n / n!. The tactic `tactics.PowerSeries` does both, and it also proves that a term is `regular`, is
`summable`, `admits` a substitution, or is not 0. So `context.prove` and `context.use` settle all of these.

A *source* (`normal.Source`) teaches it a new kind of sequence, and is listed in `derivations.SOURCES`. Given a letter
t and an atom such as a(n + 1), it returns None, or an `Equation` from the atom to a term such as
(n + 1)! coefficient(t, n + 1, F). The index may be a number. The right side may hold other sequences that have a
source, among them D^n(w) (see `grammars.derivation`) and substitutions in that. A source that holds only from some
index on raises `GaveUp` below it, and is asked again further up. F is any term in known series and closed forms.

To make the generating function of a(n), with a(n + 1) = sum(binomial(n, k) a(k) a(n - k)) and a(0) = 1, known:

    egf = Generating(t, n, a * inverse(factorial(n)))
    F = egf.whole
    slope = by_coefficients(context, t, derivative(t, F), F * F, prove)   # `prove` shows the recurrence
    declare(context, F, Known.of(t, start, slope))                        # start: coefficient(t, 0, F) = 1
    return egf.weighted(context, index)                                   # a(index) = index! coefficient(t, index, F)

A source may also be asked about a whole infinite sum that was not summed otherwise, and may `declare` it.
`solutions.solve` brings in the solution of a polynomial system instead, and `sums.extracted` writes out the
coefficient of a product as a convolution.
"""
