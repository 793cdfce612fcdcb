"""Two sums that have the same terms, perhaps shifted or in reverse order, and with some more that are 0.

The sum of j! / ((j - m)! (j - n)! (m + n - j)!) over 0..m+n is that of binomial(n, k) binomial(m + n - k, n) over 0..n.
With k = m + n - j the terms agree, and those with k > n vanish. Which ends belong together is read from a few values.
"""

from collections.abc import Iterator
from contextlib import suppress

from flint import fmpq

from verify.kernel.arithmetic import sum_over
from verify.kernel.conditions import at_most, choice, equal, is_zero
from verify.kernel.logic import Theorem
from verify.kernel.terms import ZERO, Atom, Term, separated
from verify.prover.tactics import infer, range_laws
from verify.prover.tactics.algebra import integers_of
from verify.prover.tactics.connectives import apply
from verify.prover.tactics.context import Context, GaveUp, Line
from verify.prover.tactics.infer import pointwise
from verify.prover.tactics.values import NoValue, Values

POINTS, PLACES = 4, range(-2, 9)
Part = tuple[Term, Term, Term, Term]
"""A factor, a body and the ends of its range."""


def _ranged(k: Atom, part: Part) -> Term:
    factor, body, low, high = part
    return factor * choice(at_most(low, k, high), body, ZERO)


def _moves(kept: Atom, moved: Atom) -> Iterator[tuple[Term, bool]]:
    """The offsets and directions that put an end of one range on an end of the other."""
    for own, other in ((2, 2), (2, 3), (3, 2), (3, 3)):
        yield (
            (moved.parts[other] - kept.parts[own], False)
            if own == other
            else (moved.parts[other] + kept.parts[own], True)
        )


def _cancel(context: Context, k: Atom, parts: list[Part]) -> Theorem:
    """At each k, inside or outside each range."""
    whole = _ranged(k, parts[0]) + _ranged(k, parts[1])

    def case(here: Context, at: int, term: Term, multiples: list[tuple[Term | int, Term, Theorem]]) -> Theorem:
        if at == len(parts):
            return here.ring(whole, [*multiples, (1, term, here.prove(is_zero(term)))])
        factor, body, low, high = parts[at]
        atom = choice(at_most(low, k, high), body, ZERO)

        def taking(inner: Context, value: Term) -> Theorem:
            link = factor, atom - value, inner.conclude(equal(atom, value))
            return case(inner, at + 1, term + factor * value, [*multiples, link])

        def outside(inner: Context) -> Theorem:
            return taking(inner, ZERO)

        return here.cases(
            at_most(low, k),
            lambda yes: yes.cases(at_most(k, high), lambda inner: taking(inner, body), outside),
            outside,
        )

    return case(context, 0, ZERO, [])


def _seem_to_cancel(k: Atom, parts: list[Part], values: Values, points: list[dict[Atom, fmpq]]) -> bool:
    whole = _ranged(k, parts[0]) + _ranged(k, parts[1])
    return not any(values.of(whole, point | {k: fmpq(j)}) for point in points for j in PLACES)


def term_by_term(context: Context, term: Term) -> Theorem | None:
    pairs = list(separated(term, lambda atom: atom.operation == "sum"))
    sums = [(factor, atom) for factor, atom in pairs if isinstance(atom, Atom)]
    if len(pairs) != 2 or len(sums) != 2 or sums[0][1].parts[2:] == sums[1][1].parts[2:]:
        return None
    (first, kept), (second, moved), k, values = *sums, context.fresh("k", term), Values(context.theory)
    variables = integers_of(term, *context.known)
    try:
        points = sorted(
            map(dict, values.points(context.known, variables, 3 * POINTS)), key=lambda at: -sum(at.values())
        )
        for offset, reverse in _moves(kept, moved):
            rule = range_laws.reindex(k, moved.at(k), moved.parts[2], moved.parts[3], offset, reverse, False)
            low, high = (
                (offset - end for end in moved.parts[:1:-1]) if reverse else (end - offset for end in moved.parts[2:])
            )
            body = moved.at(offset - k if reverse else offset + k)
            parts = [(first, kept.at(k), kept.parts[2], kept.parts[3]), (second, body, low, high)]
            if points and _seem_to_cancel(k, parts, values, points[:POINTS]):
                with suppress(GaveUp):
                    each = infer.generalize(k, _cancel(context, k, parts), ())
                    same, new = apply(context, pointwise(k, parts, True), each), sum_over(k, body, low, high)
                    theorem = context.ring(term, [(1, first * kept + second * new, same), (second, moved - new, rule)])
                    line: Line = ["The terms of ", kept, " and of ", moved, " agree, but for some that are 0."]
                    return context.search.noted(theorem, line)
    except NoValue:
        pass
    finally:
        context.search.spend(values.steps // 10)
    return None
