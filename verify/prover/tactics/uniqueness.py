"""Series in t that start at 0 are 0, if the derivative of each is a combination of them all.

Let g' = c g. The coefficient of t^(n-1) on the left is n times that of t^n in g. On the right it is a sum of multiples
of earlier coefficients of g, which are 0 by induction. That is derived once for each shape of system, with variables
for the series and the factors, and then put to use by `instance`. Factors that are all free of t stay as they are,
since each then meets only the coefficient just before.
"""

from collections.abc import Sequence
from functools import lru_cache

from verify.kernel import require
from verify.kernel.calculus import coefficient, derivative, holds, regular
from verify.kernel.conditions import at_most, both, equal, implies, is_zero, nonnegative
from verify.kernel.logic import Sequent, Theorem, earlier
from verify.kernel.terms import FORMULA, ZERO, Atom, Term, total, variable
from verify.prover.tactics import infer
from verify.prover.tactics.infer import Postponed

Slopes = Sequence[Sequence[tuple[Term, int, Atom | None]]]
"""For each unknown, the terms of its derivative. A term is a factor, the place of an unknown, and perhaps a derivation
to apply to that: by another letter, or as in a term `along`."""
_N, _K, _PLACE = variable("the power"), variable("the factor's power"), variable("the place", FORMULA)


def system(t: Term, unknowns: Sequence[Term], slopes: Slopes) -> Theorem:
    hows = (how for row in slopes for _, _, how in row if how is not None)
    require(all(how is not t and how.operation in ("letter", "along") for how in hows), "not a derivation")

    def derive() -> Theorem:
        series = list(zip(_unknowns(slopes), unknowns, strict=True))
        if not any(holds(factor, t) or factor.variables & {_N, _K} for row in slopes for factor, _, _ in row):
            return infer.instance(_derived(t, tuple(map(tuple, slopes))), series)
        general = tuple(
            tuple((variable(f"factor {r}.{s}", FORMULA), at, how) for s, (_, at, how) in enumerate(row))
            for r, row in enumerate(slopes)
        )
        factors = [(a[0], b[0]) for rows in zip(general, slopes, strict=True) for a, b in zip(*rows, strict=True)]
        return infer.instance(_derived(t, general), [*series, *factors])

    return Postponed(_stated(t, unknowns, slopes), derive)


def _unknowns(slopes: Slopes) -> list[Atom]:
    return [variable(f"unknown {r}", FORMULA) for r in range(len(slopes))]


def _moved(term: Term, how: Atom | None) -> Term:
    if how is None:
        return term
    return derivative(how, term) if how.operation == "letter" else how.remade([*how.parts[:2], term])


def _slope(unknowns: Sequence[Term], row: Sequence[tuple[Term, int, Atom | None]]) -> Term:
    return total(factor * _moved(unknowns[at], how) for factor, at, how in row)


def _stated(t: Term, unknowns: Sequence[Term], slopes: Slopes) -> Sequent:
    hypotheses = [regular(t, factor) for row in slopes for factor, _, _ in row]
    for g, row in zip(unknowns, slopes, strict=True):
        hypotheses += [regular(t, g), is_zero(coefficient(t, ZERO, g)), equal(derivative(t, g), _slope(unknowns, row))]
    return hypotheses, both(*map(is_zero, unknowns))


@lru_cache(maxsize=64)
def _derived(t: Term, slopes: Slopes) -> Theorem:
    """The factors are variables, or else are all free of t."""
    unknowns = _unknowns(slopes)
    hypotheses, conclusion = _stated(t, unknowns, slopes)
    given, guard, claim = list(hypotheses), nonnegative(_N), both(*(is_zero(coefficient(t, _N, g)) for g in unknowns))
    assumed, inside = earlier(implies(guard, claim), [_N], _N), at_most(0, _K, _N - 1)
    lemmas = []
    for g, row in zip(unknowns, slopes, strict=True):
        lemmas.append(infer.replace(_PLACE, coefficient(t, _N - 1, _PLACE), derivative(t, g), _slope(unknowns, row)))
        lemmas.append(infer.law("nonzero product", _N, coefficient(t, _N, g)))
        constant = [term for term in row if not holds(term[0], t)]
        for at in sorted({at for _, at, _ in constant}):
            acting = total(factor * _moved(_PLACE, how) for factor, other, how in constant if other == at)
            lemmas.append(infer.replace(_PLACE, acting, coefficient(t, _N - 1, unknowns[at]), ZERO))
            lemmas.append(infer.specialize(assumed, [_N - 1]))
        for factor, at, how in (term for term in row if term not in constant):
            before, moved = coefficient(t, _N - 1 - _K, unknowns[at]), _moved(unknowns[at], how)
            term = coefficient(t, _K, factor) * _moved(before, how)
            vanishes = infer.replace(_PLACE, coefficient(t, _K, factor) * _moved(_PLACE, how), before, ZERO)
            each = infer.discharge([assumed, inside], vanishes, [infer.specialize(assumed, [_N - 1 - _K])])
            lemmas += [
                infer.generalize(_K, each, [inside]),
                infer.termwise("sum", None, _K, term, ZERO, (ZERO, _N - 1)),
            ]
            lemmas += [infer.cauchy(t, _N - 1, factor, moved), *[infer.homomorphism(moved, t)] * (how is not None)]
    everywhere = infer.induct([guard], [_N], _N, infer.follows([*given, guard, assumed], claim, lemmas))
    lemmas = [infer.coefficientwise(t, g) for g in unknowns]
    for g in unknowns:
        one = infer.follows([*given, guard], is_zero(coefficient(t, _N, g)), [everywhere])
        lemmas.append(infer.generalize(_N, one, [guard]))
    return infer.follows(given, conclusion, lemmas)
