"""A recurrence with a derivative is a grammar. So is that of a triangle with linear weights, taken row by row.

Let P(m + 1) = (a + m b) P(m) + c P'(m), in the letter z. With the rules z -> c y, y -> b y^2 and w -> a y w, the
derivation takes w y^m P(m) to w y^(m + 1) P(m + 1). So P(m) is D^m(w P(0)) at w = y = 1.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

from verify.kernel.arithmetic import binomial, call, factorial, inverse, power, product_over, sum_over
from verify.kernel.calculus import derivative, holds, outward, rank, substituted
from verify.kernel.conditions import at_most, equal
from verify.kernel.terms import (
    ONE,
    ZERO,
    Atom,
    Function,
    Sort,
    Term,
    letter,
    number,
    separated,
    substitute,
    subterms,
    total,
)
from verify.prover.generating.guessing import Form, guessed, theta
from verify.prover.generating.markers import MARKER
from verify.prover.generating.sifting import has_family
from verify.prover.generating.tables import Table
from verify.prover.generating.triangles import ROW
from verify.prover.induction import recurrences
from verify.prover.insertion.growth import Distribution
from verify.prover.insertion.powers import at_size
from verify.prover.insertion.records import Records
from verify.prover.insertion.runs import SIZE, solved_for
from verify.prover.insertion.tactics import product_of
from verify.prover.power_series.equations import Equation, chained, chosen, combined, inside, proved, rewritten
from verify.prover.power_series.expansion import mapped_by
from verify.prover.power_series.grammars import derivation, derivation_of
from verify.prover.power_series.normal import around, narrowed, normal
from verify.prover.power_series.shapes import affine
from verify.prover.power_series.sums import each_term
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import linear_in
from verify.prover.tactics.connectives import Induction
from verify.prover.tactics.context import Context, GaveUp, Line
from verify.prover.tactics.signs import lower_bound

CLOCK, FRONT = letter("y'", 1), letter("w'", 2)
"""The y and the w of the example."""


@dataclass(frozen=True)
class Operator:
    """For ROW > low, the sequence is (a + b (ROW - low - 1)) times the term before, plus its weighted derivatives."""

    sequence: Term
    low: int
    a: Term
    b: Term
    weights: Mapping[Atom, Term]

    @staticmethod
    def of(sequence: Term, low: int, factor: Term, weights: Mapping[Atom, Term]) -> "Operator | None":
        parts = linear_in(factor, ROW)
        if parts is None or any(ROW in weight.variables for weight in weights.values()):
            return None
        return Operator(sequence, low, parts[1] + parts[0] * (low + 1), parts[0], weights)

    @property
    def step(self) -> Term:
        before = substitute(self.sequence, {ROW: ROW - 1})
        slopes = total(weight * derivative(x, before) for x, weight in self.weights.items())
        return (self.a + self.b * (ROW - self.low - 1)) * before + slopes

    @property
    def scale(self) -> Term:
        return self._front * power(self._clock, ROW - self.low)

    @property
    def _clock(self) -> Term:
        return ONE if self.b == ZERO else CLOCK

    @property
    def _front(self) -> Term:
        return ONE if self.a == ZERO else FRONT

    def as_power(self, outer: Context) -> Equation:
        """From the scaled sequence to a power of the derivation."""
        y, low = self._clock, number(self.low)
        rules = {CLOCK: self.b * y * y, FRONT: self.a * y * FRONT} | {x: c * y for x, c in self.weights.items()}
        d = derivation(outer, [(x, rule) for x, rule in rules.items() if rule != ZERO])
        first = normal(outer, substitute(self.sequence, {ROW: low}))
        word = self._front * first.right
        left, right = self.scale * self.sequence, d.power(ROW - low, word)
        goal = equal(left, right)
        step = proved(outer.assuming(at_most(low + 1, ROW)), self.sequence, self.step)
        induction = Induction.start(outer.assuming(at_most(low, ROW)), goal, [ROW], ROW - low)
        here, before = induction.context.assuming(at_most(low + 1, ROW)), {ROW: ROW - 1}
        earlier = Equation(substitute(left, before), substitute(right, before), here.use(induction.at(before)))
        links = step.times(self.scale), inside(here, d, earlier).times(), d.unfolded(here, ROW - low, word).times(-1)
        starts = first.times(self._front), d.unfolded(outer, ZERO, word).times(-1)
        start = combined(outer, self._front * first.left, d.power(ZERO, word), *starts)
        lemmas = combined(here, left, right, *links).theorem, start.theorem, infer.replace(ROW, goal, ROW, low)
        theorem = induction.finish(induction.context.conclude(goal, *lemmas))
        line: Line = ["The recurrence ", (self.sequence, self.step), " says that ", (left, right), "."]
        return Equation(left, right, outer.search.noted(theorem, line))


def _put_in(context: Context, scaled: Equation, values: Mapping[Atom, Term]) -> Equation:
    """From the left side at y = w = 1, and at these values, to a substitution in the right side."""
    values = {x: value for x, value in {CLOCK: ONE, FRONT: ONE, **values}.items() if holds(scaled.left, x)}
    if not values:
        return scaled
    pairs = [part for x in sorted(values, key=rank) for part in (x, values[x])]
    level = max((x for part in pairs for x in outward(part)), key=rank)
    image = mapped_by(context, scaled.left, level, *pairs).reversed
    return chained(context, image, inside(context, lambda f: substituted(f, level, *pairs), scaled))


def has_derivative(context: Context, atom: Atom) -> bool:
    """Whether the atom calls a definition that takes a derivative of its own earlier value."""
    if atom.operation != "call" or not isinstance(function := atom.label, Function) or derivation_of(context, atom):
        return False
    inner = (each for each in subterms(context.theory.definitions[function].body) if each.operation == "derivative")
    return any(isinstance(each.parts[1], Atom) and each.parts[1].label == function for each in inner)


def of_recurrence(context: Context, t: Atom, atom: Atom) -> Equation | None:
    """The source for a definition with a derivative."""
    if not has_derivative(context, atom) or not isinstance(function := atom.label, Function):
        return None
    if not atom.parts or (n := atom.parts[0]).sort is not Sort.INTEGER or n.whole is not None:
        return None
    outer, sequence = narrowed(context, *atom.parts[1:]), call(function, ROW, *atom.parts[1:])
    general = context.search.once(("operator", outer.facts, sequence), partial(_read, outer, sequence, function))
    return _put_in(context, general.at(context, {ROW: n}), {})


def _read(context: Context, sequence: Atom, function: Function) -> Equation:
    branch = [each for each in recurrences.branches(context, function) if each.recurs][-1]
    rewrite, before = recurrences.unfolded(context, sequence, function, branch), substitute(sequence, {ROW: ROW - 1})
    later = context.assuming(*rewrite.conditions)
    low, value = lower_bound(later, ROW), chosen(later, sequence - rewrite.equation).right
    pairs = separated(value, lambda atom: any(a.label == function for a in subterms(atom)))
    weights = {monomial: weight for weight, monomial in pairs}
    factor = weights.pop(before, ZERO)
    slopes = {x: weights.pop(derivative(x, before), ZERO) for x in outward(before)}
    if low is None or weights or (operator := Operator.of(sequence, low - 1, factor, slopes)) is None:
        raise GaveUp(f"the recurrence of {function.name.split('/')[0]} is not that of a grammar")
    return operator.as_power(context)


def of_product(context: Context, t: Atom, atom: Atom) -> Equation | None:
    """The source for a sum over a family that each insertion multiplies by a linear factor."""
    if (sums := Distribution.of(atom)) is None or sums.others:
        return None
    if sums.name != "inversion_sequences" and (Records.of(sums.name, sums.weight) or Records()).weight != sums.weight:
        return None
    least, whole = product_of(context, sums)
    sequence = substitute(whole.right, {SIZE: ROW})
    factors = [each.at(ROW) for each in sequence.atoms if each.operation == "product"]
    if len(factors) != 1 or (operator := Operator.of(sequence, least, factors[0], {})) is None:
        return None
    general = context.search.once(("operator", sequence), partial(operator.as_power, context.only(())))
    own = at_size(context, least, whole, atom)
    return chained(context, own, _put_in(context, general.at(context, {ROW: atom.parts[2]}), {}))


def factors_in(atom: Atom) -> Atom | None:
    """The product or binomial, if the atom is a derivative or a fixed coefficient of one with linear factors."""
    if atom.operation not in ("derivative", "coefficient") or any(each.variables for each in atom.parts[:-1]):
        return None
    match whole := atom.parts[-1]:
        case Atom("product", (Atom() as k, body, low, _)) if body.variables == {k} and low.whole is not None:
            return whole if linear_in(body, k) else None
        case Atom("binomial", (top, _)) if not top.variables:
            return whole
    return None


def of_factors(context: Context, t: Atom, atom: Atom) -> Equation | None:
    """The source for that."""
    if (whole := factors_in(atom)) is None or holds(whole, t):
        return None
    if whole.operation == "binomial":
        top, j = whole.parts[0], context.fresh("j", ROW)
        falling = product_over(j, top - j, ZERO, ROW - 1) * inverse(factorial(ROW))
        same = proved(context.only([at_most(0, ROW)]), binomial(top, ROW), falling)
        return inside(context, around(atom), same.at(context, {ROW: whole.parts[1]}))
    sequence, low = whole.remade([*whole.parts[:3], ROW]), whole.parts[2].whole or 0
    if (operator := Operator.of(sequence, low - 1, whole.at(ROW), {})) is None:
        return None
    general = context.search.once(("operator", sequence), partial(operator.as_power, context.only(())))
    return inside(context, around(atom), _put_in(context, general.at(context, {ROW: whole.parts[3]}), {}))


def triangle_in(atom: Atom) -> Atom | None:
    """The entry of a triangle, if the atom is a sum along its row."""
    if atom.operation != "sum" or has_family(atom):
        return None
    k, body = atom.parts[:2]
    for each in (each for each in body.atoms if each.operation == "call" and len(each.parts) > 1):
        row, column = each.parts[:2]
        if k in column.variables and k not in row.variables and row.variables and row.sort is Sort.INTEGER:
            return each
    return None


def of_row(context: Context, t: Atom, atom: Atom) -> Equation | None:
    """The source for a sum along the row of a triangle, whose weights are powers and perhaps a power of the index."""
    if (entry := triangle_in(atom)) is None or len(atom.variables) != 1:
        return None
    (n,), k, ends = atom.variables, context.fresh("k", atom), atom.parts[2:]
    slope, _ = affine(entry.parts[0], n) or (0, 0)
    if slope < 1 or (low := lower_bound(context, size := entry.parts[0])) is None:
        return None
    body = atom.at(k)
    scalar, base, times, rest = weights_of(body, k)
    if (row := solved_for(sum_over(k, rest * power(MARKER, k), *ends), n, size, ROW)) is None:
        return None
    if (general := context.search.once(("row", row, low), partial(_of_row, context.only(()), row, low))) is None:
        return None
    scaled = inside(context, lambda f: theta(MARKER, f, times), general.at(context, {ROW: size}))
    plain = scalar * power(base, k) * power(k, times) * rest
    first = each_term(context, "sum", k, ends, lambda here: rewritten(here, body, plain))
    whole = _put_in(context, scaled, {MARKER: base})
    return combined(context, atom, scalar * whole.right, first.times(), whole.times(scalar))


def weights_of(body: Term, k: Atom) -> tuple[Term, Term, int, Term]:
    """A scalar, a base, an exponent e and a rest, such that the monomial is scalar base^k k^e rest."""
    ((monomial, c),) = body.ordered
    scalar, base, times, rest = number(c), ONE, 0, ONE
    for atom, e in monomial:
        parts = linear_in(atom.parts[1], k) if atom.operation == "power" and not atom.parts[0].variables else None
        if parts and parts[0].whole is not None:
            scalar, base = scalar * power(atom.parts[0], e * parts[1]), base * power(atom.parts[0], e * parts[0])
        elif atom is k:
            times = e
        else:
            rest *= power(atom, e)
    return scalar, base, times, rest


def _of_row(context: Context, row: Term, low: int) -> Equation | None:
    recurrence = guessed(Table(context, ROW, row, low), [Form(1, 1, 1)], MARKER)
    if recurrence is None or recurrence.lead.constant is None:
        return None
    factor, slope = (-recurrence.weights.get((1, b), ZERO) * inverse(recurrence.lead) for b in (0, 1))
    operator = Operator.of(row, recurrence.start - 1, factor, {MARKER: slope * MARKER})
    return operator.as_power(context) if operator else None
