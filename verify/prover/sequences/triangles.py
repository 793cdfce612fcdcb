"""Sums over k of a quotient of factorials in n and k, through the first-order recurrence that it satisfies."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product
from math import lcm, prod
from typing import TYPE_CHECKING, Any

from flint import fmpq, fmpq_mat

from verify import kernel
from verify.algebra import radical, rational
from verify.algebra.operations import Algebra
from verify.algebra.rational import Scalar, is_number
from verify.certificates import format1
from verify.prover.sequences.hypergeometric import at_shift, cleared, denominator_factors, interval
from verify.prover.sequences.linear import Affine, nonnegative, unknowns_in, zero
from verify.prover.sequences.terms import Known, Term, by_monomial, exponential_coefficient, rising
from verify.prover.systems.markers import laurent
from verify.prover.systems.quotient import first_order

if TYPE_CHECKING:
    from verify.prover.sequences.generating import Generating

Steps = dict[int, Scalar]
"""T(n + 1, k) is the sum of steps[j] T(n, k - j). Each is linear in n and k."""

_SHIFT_SETS = ((0, 1), (0, -1), (0, 2), (0, 1, 2), (-1, 0, 1))


def rows_source(
    generating: "Generating", steps: Steps, n: str, k: str, first: int, row: Mapping[int, Scalar]
) -> Known | None:
    """The exponential generating function of the rows from `first` on, with k as the exponent of a letter."""
    name = generating.facts.fresh("column", "#")
    x = rational.letter(name)
    growth = factor = rule = 0
    for j, step in steps.items():
        for powers, coefficient in by_monomial(step, [n, k]):
            part = coefficient * rational.power(x, j)
            if sum(powers.values()) > 1:
                return None
            if powers.get(n):
                growth, factor = growth + part, factor + part * first
            elif powers.get(k):
                rule, factor = rule + part * x, factor + part * j
            else:
                factor += part
    start = sum(value * rational.power(x, column) for column, value in row.items())
    series = first_order(generating.algebra, start, growth, factor, {name: rule})
    return Known(generating.algebra, laurent(series, name), (("", name),))


def entry(generating: "Generating", source: Known, row: Affine, column: Affine) -> Term:
    """The entry of a triangle, with rows counted from its first."""
    counter = generating.facts.fresh("column")
    marked = replace(source, marked=((counter, source.marked[0][1]),))
    return exponential_coefficient(marked, row, (counter,)).where((zero(column - counter),))


def as_atom(generating: "Generating", term: Term, n: str) -> list[Term] | None:
    """The term, which has one index and no atom, as a triangle's entries and its first rows; None if it is none."""
    (k,) = term.indices
    forms = [form for form, _ in term.factorials]
    low, high = interval(term.guard, n)
    if any(form.denominator != 1 for form in forms) or not any(k in form.unknowns for form in forms):
        return None
    if (
        low == -float("inf")
        or high != float("inf")
        or any(k in unknowns_in(f) for f in denominator_factors(term.coefficient))
    ):
        return None
    inner = Term(factorials=term.factorials)
    for own, outside in _splits(term, n):
        shape = inner * own
        for shifts in _SHIFT_SETS:
            steps = _guess(shape, n, k, shifts)
            for first in range(max(0, int(low)), max(0, int(low)) + 3) if steps else ():
                if steps and (found := _certified(generating, term, shape, outside, steps, n, first)) is not None:
                    return found
    return None


def _splits(term: Term, n: str) -> Iterator[tuple[Term, Term]]:
    """Ways to move a factor, and n!, between the triangle and what multiplies it."""
    top, _ = cleared(term.coefficient)
    factors = [] if type(top) is not rational.Rational else top.top.factor()[1]
    own = prod(
        value**times for f, times in factors if unknowns_in(value := rational.from_polynomial(f)) == value.letters()
    )
    for factor, times in product(dict.fromkeys([1, own]), (0, 1)):
        scale = ((Affine.of(n), times),)
        outside = Term(rational.divide(term.coefficient, factor), term.powers, ((Affine.of(n), -times),))
        yield Term(factor, factorials=scale).normal(), outside.normal()


def _guess(shape: Term, n: str, k: str, shifts: tuple[int, ...]) -> Steps | None:
    def relative(dn: int, dk: int) -> Scalar:
        moves = (rational.power(rising(f, int(f[n] * dn + f[k] * dk)), times) for f, times in shape.factorials)
        return at_shift(at_shift(shape.coefficient, n, dn), k, dk) * prod(moves)

    multipliers = (1, rational.letter(n), rational.letter(k))
    columns = [relative(0, -j) * multiplier for j in shifts for multiplier in multipliers] + [relative(1, 0)]
    for at in range(len(columns)):
        below = cleared(columns[at])[1]
        columns = [column * below for column in columns]
    vectors = [{(p.get(n, 0), p.get(k, 0)): c for p, c in by_monomial(column, [n, k])} for column in columns]
    monomials = sorted({monomial for vector in vectors for monomial in vector})
    reduced, rank = fmpq_mat([[vector.get(monomial, 0) for vector in vectors] for monomial in monomials]).rref()
    solution = [0] * len(columns)
    for row in reduced.tolist()[:rank]:
        solution[next(at for at, value in enumerate(row) if value != 0)] = row[-1]
    if solution[-1] != 0:
        return None
    return {
        j: rational.tidy(sum(solution[3 * at + i] * multipliers[i] for i in range(3))) for at, j in enumerate(shifts)
    }


def _certified(
    generating: "Generating", term: Term, shape: Term, outside: Term, steps: Steps, n: str, first: int
) -> list[Term] | None:
    facts, (k,) = generating.facts, term.indices
    late = (nonnegative(Affine.of(n) - first),)
    support = tuple(nonnegative(form) for form, times in shape.factorials if times < 0)
    if not all(facts.implies((*late, *term.guard), constraint) for constraint in support):
        return None
    statement = _statement(shape, steps, n, k, first)
    try:
        format1.check_triangle(statement, {})
    except kernel.Rejected:
        return None
    first_row = replace(shape, guard=support).substitute({n: Affine.of(first)})
    low, high = interval(first_row.guard, k) if first_row.coefficient != 0 else (0, -1)
    if high - low > 100:
        return None
    row = {
        column: first_row.substitute({k: Affine.of(column)}).coefficient for column in range(int(low), int(high) + 1)
    }
    source = rows_source(generating, steps, n, k, first, row)
    if source is None:
        return None
    generating.lemmas.append(statement)
    kept = facts.essential(term.guard, (*late, *support))
    entries = entry(generating, source, Affine.of(n) - first, Affine.of(k)) * replace(outside, guard=(*late, *kept))
    early = [
        term.where((zero(Affine.of(n) - row_number),)) for row_number in range(int(interval(term.guard, n)[0]), first)
    ]
    return [replace(entries, indices=(k,)), *early]


def _statement(shape: Term, steps: Steps, n: str, k: str, first: int) -> dict[str, Any]:
    def forms(sign: int) -> list[list[int]]:
        return [[int(f[n]), int(f[k]), int(f.constant)] for f, times in shape.factorials for _ in range(sign * times)]

    def text(value: Scalar) -> str:
        named = Algebra().substitute(value * scale, {n: rational.letter("n"), k: rational.letter("k")})
        return radical.scalar_text(named) if is_number(named) else str(named.top)

    scale = lcm(*(int(fmpq(c).q) for step in steps.values() for _, c in by_monomial(step, [n, k])))
    return {
        "rule": "triangle",
        "above": forms(1),
        "below": forms(-1),
        "polynomial": text(shape.coefficient),
        "first": first,
        "scale": scale,
        "steps": {str(j): text(step) for j, step in steps.items()},
    }
