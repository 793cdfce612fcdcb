"""The generating function of a sequence that is defined by a convolution with itself.

From bell(n) = sum(binomial(n - 1, k) bell(k) for k in 0..n-1), divided by (n - 1)! and summed with t^n, comes
t F' = t exp(t) F. That makes F a known series. Where no derivative is left, as for the Bernoulli numbers, the
equation is solved for F if it is linear, and is differentiated if it is not.
"""

from dataclasses import dataclass, replace
from functools import cached_property, partial

from verify.kernel.arithmetic import call, factorial, inverse, power
from verify.kernel.calculus import coefficient, derivative, holds
from verify.kernel.conditions import as_condition, at_most, choice, indicator
from verify.kernel.logic import Theorem
from verify.kernel.terms import ZERO, Atom, Function, Sort, Term, mapped, number, separated, subterms, total, variable
from verify.prover.generating.differential import declare_by, solved, vanishing_tail
from verify.prover.induction import recurrences
from verify.prover.power_series.convolutions import natural_step
from verify.prover.power_series.equations import Equation, chained, chosen, combined, inside, proved, put
from verify.prover.power_series.grammars import derivation_of
from verify.prover.power_series.normal import Known, declare, narrowed, normal, settled, under_derivatives
from verify.prover.power_series.shapes import denominator
from verify.prover.power_series.sums import Generating, each_term
from verify.prover.power_series.transforms import Sourced, Transformer
from verify.prover.tactics.algebra import degree
from verify.prover.tactics.context import Context, GaveUp, Line
from verify.prover.tactics.infer import law
from verify.prover.tactics.notation import brief
from verify.prover.tactics.rewriting import Rewrite
from verify.prover.tactics.signs import lower_bound

INDEX = variable("n.index")
NO_ORDER = 99
"""The order of a series whose equation is still being derived."""


def _adds_itself_up(context: Context, function: Function) -> bool:
    sums = (each for each in subterms(context.theory.definitions[function].body) if each.operation == "sum")
    return any(atom.label == function for atom in subterms(*sums))


def _drivers(context: Context, function: Function, term: Term) -> list[Atom]:
    """The term's other sequences that are convolutions, powers of D, sums over a family or defined by the search."""

    def drives(atom: Atom) -> bool:
        if atom.operation != "call" or not isinstance(atom.label, Function):
            return atom.operation == "over"
        if any(atom.label == each for each, _, _ in context.search.definitions):
            return atom.label != function
        return atom.label != function and bool(_adds_itself_up(context, atom.label) or derivation_of(context, atom))

    return list(filter(drives, subterms(term)))


def is_convolution(context: Context, atom: Atom) -> bool:
    """Whether the atom calls a definition that moves only its first argument, and adds up its own earlier values.

    Or it adds to them a sequence that has a generating function but no recurrence of fixed length.
    """
    if atom.operation != "call" or not isinstance(function := atom.label, Function):
        return False
    definition = context.theory.definitions[function]
    atoms = subterms(definition.body)
    if not _adds_itself_up(context, function) and not (
        any(each.label == function for each in atoms) and _drivers(context, function, definition.body)
    ):
        return False
    own = (each for each in atoms if each.label == function)
    return function.parameters[0] is Sort.INTEGER and all(each.parts[1:] == definition.parameters[1:] for each in own)


@dataclass(frozen=True)
class Sequence:
    """It is defined from `first` on, and the rewrite holds from `start` on."""

    t: Atom
    term: Atom
    rewrite: Rewrite
    first: int
    start: int
    step: int
    """The terms are divided by (step n)!."""

    @staticmethod
    def of(context: Context, t: Atom, function: Function, others: tuple[Term, ...]) -> "Sequence":
        term, branches = call(function, INDEX, *others), recurrences.branches(context, function)
        rewrite = recurrences.unfolded(context, term, function, [each for each in branches if each.recurs][-1])
        start = lower_bound(context.assuming(*rewrite.conditions), INDEX) or 0
        given = (recurrences.unfolded(context, term, function, each) for each in branches if not each.recurs)
        lows = [lower_bound(context.assuming(*each.conditions), INDEX) for each in given]
        first = 0 if None in lows or function.name.endswith("/library") else min((low or 0 for low in lows), default=0)
        binomials = (atom for atom in subterms(rewrite.equation) if atom.operation in ("binomial", "factorial"))
        step = max((natural_step(INDEX, atom.parts[0] * factorial(atom.parts[0])) for atom in binomials), default=0)
        if not step and not _adds_itself_up(context, function):
            added = total(_drivers(context, function, rewrite.equation))
            driving = Sourced.of(context.assuming(*rewrite.conditions), t, INDEX, added)
            atoms = rewrite.equation.atoms
            grows = INDEX in atoms and not any(atom.operation == "inverse" and atom.variables for atom in atoms)
            step = int(grows or any(atom.operation == "factorial" for atom in driving.equation.right.atoms))
        return Sequence(t, term, rewrite, max(0, first), start, step)

    def divisor(self, n: Term) -> Term:
        return factorial(self.step * n)

    @cached_property
    def series(self) -> Generating:
        term = choice(at_most(self.first, INDEX), self.term, ZERO) if self.first else self.term
        return Generating(self.t, INDEX, term * inverse(self.divisor(INDEX)), self.step or 1)

    def at(self, context: Context, atom: Atom) -> Equation:
        """From a term to its divisor times a coefficient."""
        if not context.entails(at_most(self.first, n := atom.parts[0])):
            raise GaveUp("a sequence may be taken before its first term")
        own, divisor = self.series.at(context, n), self.divisor(n)
        own = chained(context, own, chosen(context, own.right))
        unit = -atom, divisor * inverse(divisor) - 1, law("inverse", divisor)
        return combined(context, atom, divisor * own.left, own.times(-divisor), unit)

    def equation(self, context: Context) -> Equation:
        """From a term in the series and its derivatives to 0."""
        t, step, zero = self.t, self.series.step, self.rewrite.equation
        sourced = Sourced.of(context, t, INDEX, zero)
        sourced = replace(sourced, low=max(sourced.low, self.start))
        weight = inverse(self.divisor(INDEX))
        weight *= denominator(INDEX, sourced.equation.right * weight)
        transform, low = Transformer.of(context, t, INDEX, sourced, weight, step)
        here = context.assuming(at_most(low, INDEX))
        recurs = inside(here, lambda f: weight * f, Equation(zero, ZERO, here.use(self.rewrite.proof(here))))
        tail = [chained(here, transform.equations[0].reversed, recurs), *(e.reversed for e in transform.equations[1:])]
        whole = vanishing_tail(context, t, transform.series, INDEX, low, tail)
        return settled(context, whole.reversed).reversed


def _integrated(context: Context, t: Atom, term: Term) -> Equation:
    """With the integrals of an exponential series written out, which leaves fewer series in a closed form."""

    def image(atom: Atom) -> Term:
        if atom.operation != "antiderivative":
            return atom
        value = ZERO
        for c, part in separated(mapped(atom.parts[1], image), lambda each: holds(each, t)):
            if part == power(t, e := degree(part, t)):
                value += c * part * t * inverse(number(e + 1))
            elif normal(context, derivative(t, part)).right == part:
                value += c * (part - normal(context, coefficient(t, ZERO, part)).right)
            else:
                return atom
        return value

    return put(context, term, [proved(context, atom, image(atom)) for atom in term.atoms])


def _made_known(context: Context, sequence: Sequence) -> Equation | None:
    """The closed form of the series, or else None once it is declared."""
    t, whole, search = sequence.t, sequence.series.whole, context.search
    # What is rewritten before the equation is there would stay half rewritten, so it is not remembered.
    # Nor is what seems to be left as it stands, since its rewriting may be what has led here.
    kept = {
        key: found for key, found in search.memory.items() if not (isinstance(found, Equation) and found.is_trivial)
    }
    scratch = replace(search, memory=kept | {("convolution", t, sequence.term): (sequence, None)})
    here = replace(context, search=scratch)
    declare(here, whole, Known(t, partial(sequence.series.at, index=ZERO), partial(normal, term=whole), order=NO_ORDER))
    try:
        zero = sequence.equation(here)
        orders = [count for inner, count in map(partial(under_derivatives, t), zero.left.atoms) if inner == whole]
        if (order := max(orders, default=None)) is None:
            raise GaveUp(f"the recurrence of {brief(sequence.term, 60)} gives no equation for its series")
        closed = not order and degree(zero.left, whole.atoms[0]) == 1
        if not order and not closed:
            zero, order = settled(here, inside(here, partial(derivative, t), zero).reversed).reversed, 1
    finally:
        search.effort, search.reserve = scratch.effort, scratch.reserve
    line: Line = ["Summed with powers of ", t, ", the recurrence says that ", (zero.left, ZERO), "."]
    search.noted(zero.theorem, line)
    if closed:
        return solved(context, chained(context, _integrated(context, t, zero.left).reversed, zero), whole.atoms[0])
    declare_by(context, sequence.series, zero, order)
    return None


def of_convolution(context: Context, t: Atom, atom: Atom) -> Equation | None:
    """The source for such a sequence."""
    if not is_convolution(context, atom) or not isinstance(function := atom.label, Function):
        return None
    if any(not each.variables.isdisjoint(atom.parts[0].variables) for each in atom.parts[1:]):
        return None
    outer = narrowed(context, *atom.parts[1:])

    def find() -> tuple[Sequence, Equation | None]:
        sequence = Sequence.of(outer, t, function, atom.parts[1:])
        return sequence, _made_known(outer, sequence)

    sequence, closed = context.search.once(("convolution", t, call(function, INDEX, *atom.parts[1:])), find)
    own, n = sequence.at(context, atom), atom.parts[0]
    if closed is None:
        return own
    extract = partial(coefficient, t, sequence.series.step * n)
    return chained(context, own, inside(context, lambda f: sequence.divisor(n) * extract(f), closed.at(context, {})))


def without_filter(context: Context, t: Atom, atom: Atom) -> Equation | None:
    """The source for a sum whose terms stand inside a test. With the test as a factor, it may be a convolution."""
    if atom.operation != "sum":
        return None
    k = context.fresh("k", atom)
    filters = [each for each in atom.at(k).atoms if each.operation == "if" and k in each.parts[1].variables]
    if not filters or filters[0].parts[2] != ZERO:
        return None
    test, value = as_condition(filters[0].parts[0]), filters[0].parts[1]

    def same(here: Context) -> Theorem:
        return here.ring(
            filters[0] - indicator(test) * value,
            [chosen(here, filters[0]).times(), chosen(here, indicator(test)).times(-value)],
        )

    def each(here: Context) -> Equation:
        return put(here, atom.at(k), [Equation(filters[0], indicator(test) * value, here.cases(test, same, same))])

    return each_term(context, "sum", k, atom.parts[2:], each)
