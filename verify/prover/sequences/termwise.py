"""Identities between products of factorials and powers, in any number of variables, with no series.

The variables' range is cut into cells on which each term is present or absent. In a cell, terms with the
same factorials and powers differ by rational factors, so the identity is one between rational functions.
"""

from collections.abc import Iterator, Sequence

from verify.algebra import rational
from verify.algebra.radical import letters
from verify.algebra.rational import Scalar
from verify.prover.refusal import Refusal
from verify.prover.sequences import operators
from verify.prover.sequences.cases import Context
from verify.prover.sequences.generating import Generating
from verify.prover.sequences.linear import Affine, joined, nonnegative, unknowns_in, whole, zero
from verify.prover.sequences.terms import Sum, Term, rising

MAX_CELLS = 200
THIN = 3

Sides = Sequence[Sequence[Term]]


def identities(generating: Generating, sides: Sequence[Sum]) -> list[tuple[Scalar, Scalar]]:
    """Pairs of rational functions. If the two in each pair are equal, so are the sides."""
    context, terms = Context(generating.facts), [term for side in sides for term in side]
    if any(term.atoms or len(term.indices) > 1 for term in terms):
        raise Refusal("a term is not a product of factorials and powers")
    if any(term.indices for term in terms):
        # Finite sums of powers of a letter are equal when their coefficients are.
        names = [letters(base) for term in terms for base, e in term.powers if e.unknowns & set(term.indices)]
        letter = min(frozenset().union(*names), default="?")
        if letter[0] in "?#":
            raise Refusal("a sum does not run along the powers of a letter")
        power = Affine.of(generating.facts.fresh("power"))
        sides = [operators.coefficient(context, generating.algebra, side, letter, power) for side in sides]
    found: list[tuple[Scalar, Scalar]] = []
    for number, cell in enumerate(_cells(context, [generating.resolved(side, "") for side in sides])):
        if number > MAX_CELLS or any(term.atoms or term.indices for side in cell for term in side):
            raise Refusal("the terms cannot be compared one by one")
        found += _by_kind(cell)
    return found


def _cells(context: Context, sides: Sides) -> Iterator[Sides]:
    sides = [[term for term in side if term.coefficient != 0 and context.allows(*term.guard)] for side in sides]
    if not any(sides):
        return
    for constraint in (constraint for side in sides for term in side for constraint in term.guard):
        if not context.implies(constraint):
            for guard, _ in context.test(constraint):
                yield from _cells(context.given(guard), sides)
            return
    # A cell of bounded width is cut into slices, in each of which one variable is fixed by the others.
    for constraint in context.guard:
        if constraint.kind != "whole" and context.implies(nonnegative(-constraint.form + THIN)):
            name = min(constraint.form.slopes, key=lambda pair: abs(pair[1]))[0]
            for level in (level for level in range(THIN + 1) if context.allows(zero(constraint.form - level))):
                values = {name: (constraint.form - level).solved_for(name)}
                guard = joined((each.substitute(values) for each in context.guard), [whole(values[name])])
                yield from _cells(
                    Context(context.facts, guard), [[term.substitute(values) for term in side] for side in sides]
                )
            return
    yield sides


def _by_kind(sides: Sides) -> list[tuple[Scalar, Scalar]]:
    least: dict[tuple[Affine, object], Affine] = {}
    for form in sorted(
        (form for side in sides for term in side for form, _ in term.factorials), key=lambda each: each.constant
    ):
        least.setdefault((form.linear, form.constant % 1), form)
    totals: dict[object, list[Scalar]] = {}
    for at, term in ((at, term) for at, side in enumerate(sides) for term in side):
        coefficient, factorials, growth = term.coefficient, dict[Affine, int](), dict[object, Scalar]()
        for form, times in term.factorials:
            base = least[form.linear, form.constant % 1]
            coefficient *= rational.power(rising(base, int(form.constant - base.constant)), times)
            factorials[base] = factorials.get(base, 0) + times
        for base, exponent in term.powers:
            if exponent.denominator != 1 or unknowns_in(base):
                growth[base, exponent] = 0
                continue
            coefficient *= rational.power(base, int(exponent.constant))
            for name, slope in exponent.slopes:
                growth[name] = growth.get(name, 1) * rational.power(base, int(slope))
        kind = (
            frozenset((key, n) for key, n in factorials.items() if n),
            frozenset(p for p in growth.items() if p[1] != 1),
        )
        totals.setdefault(kind, [0, 0])[at] += coefficient
    pairs = [(rational.tidy(left), rational.tidy(right)) for left, right in totals.values()]
    if any(left != right for left, right in pairs):
        raise Refusal("the terms do not cancel one by one")
    return pairs
