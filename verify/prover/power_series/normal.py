"""Rewrites a term, from the inside out, until it is a polynomial in known series.

For the grammar x -> xy, y -> x, the term diff(Gen(x / y, t), t) becomes first the derivative of X / Y, where X and Y
are the series of the two letters, and then X - X^2 / Y^2 by their slopes.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial

from verify.kernel.logic import Theorem
from verify.kernel.terms import ZERO, Atom, Term, letter
from verify.prover.power_series.equations import Equation, chained, inside, put, unchanged
from verify.prover.tactics.context import Context, Found, GaveUp

Rewrite = Callable[[Context, Atom], Equation | None]
"""From an atom to an equation with that on the left; None if the atom is not of its kind."""
Source = Callable[[Context, Atom, Atom], Equation | None]
"""The same for a sequence, given first the letter of the series whose coefficients it is to become."""

OPERAND = {
    "inverse": 0,
    "root": 0,
    "elementary": 0,
    "power": 0,
    "substituted": 0,
    "derivative": 1,
    "antiderivative": 1,
    "coefficient": 2,
    "along": 2,
}
"""The place of the part on which an operation acts."""
OUTERMOST_RANK = 1000


@dataclass(frozen=True)
class Rules:
    """One of the search's tactics is of this class."""

    rewrites: Sequence[Rewrite]
    sources: Sequence[Source]


def rules_of(context: Context) -> Rules:
    tactics: Sequence[object] = context.search.tactics
    return next(tactic for tactic in tactics if isinstance(tactic, Rules))


@dataclass(frozen=True)
class Known:
    """The equations for coefficient(t, 0, F) and derivative(t, F). Each is proved only when it is needed."""

    t: Atom
    start: Callable[[Context], Equation]
    slope: Callable[[Context], Equation]
    regular: Callable[[Context], Theorem] | None = None
    """For a series that is not regular on its face."""
    order: int = 1
    """That of the derivative which `slope` gives. The lower ones then count as known series too."""

    @staticmethod
    def of(t: Atom, start: Equation, slope: Equation) -> "Known":
        return Known(t, lambda here: start.at(here, {}), lambda here: slope.at(here, {}))


def declare(context: Context, series: Term, known: Known) -> None:
    """The series is an atom, and stays one in normal forms."""
    context.search.memory.setdefault(("known series", series), known)


def known_as(context: Context, series: Term) -> Known | None:
    known = context.search.memory.get(("known series", series))
    return known if isinstance(known, Known) else None


def new_letter(*terms: Term) -> Atom:
    """One that lies outside all those of the terms and of the claim."""
    ranks = (x.parts[0].whole or 0 for term in terms for x in term.letters if x.operation == "letter")
    return letter("t", max([OUTERMOST_RANK - 1, *ranks]) + 1)


def narrowed(context: Context, *terms: Term) -> Context:
    """With just the facts that bear on the terms, so that what is proved there can be used again elsewhere."""
    variables = frozenset[Atom]().union(*(term.variables for term in terms))
    facts = [fact for fact in context.known if fact not in context.inductions]
    while (wider := variables.union(*(f.variables for f in facts if f.variables & variables))) != variables:
        variables = wider
    return context.only(fact for fact in facts if fact.variables & variables)


def normal(context: Context, term: Term) -> Equation:
    return put(context, term, [normal_atom(context, atom) for atom in term.atoms])


def settled(context: Context, equation: Equation) -> Equation:
    """With the right side in normal form."""
    return chained(context, equation, normal(context, equation.right))


def normal_atom(outer: Context, atom: Atom) -> Equation:
    if atom.is_unit or atom.operation == "variable" or known_as(outer, atom):
        return unchanged(atom)
    context = narrowed(outer, atom)
    memory, key = context.search.memory, ("normal form", context.facts, atom)
    if not isinstance(found := memory.get(key), Equation):
        found = memory[key] = unchanged(atom)
        if (step := _step(context, atom)) is not None and not step.is_trivial:
            result = settled(context, step)
            found = memory[key] = found if atom in result.right.atoms else result
    return found


def around(atom: Atom) -> Callable[[Term], Term]:
    """The atom's operation, as a function of its operand."""
    at = OPERAND[atom.operation]
    return lambda new: atom.remade([*atom.parts[:at], new, *atom.parts[at + 1 :]])


def _step(context: Context, atom: Atom) -> Equation | None:
    context.search.spend(2)
    if atom.operation in OPERAND and not (operand := normal(context, atom.parts[OPERAND[atom.operation]])).is_trivial:
        return inside(context, around(atom), operand)
    for rewrite in (_declared, *rules_of(context).rewrites):
        try:
            if (step := rewrite(context, atom)) is not None and not step.is_trivial:
                return step
        except GaveUp as reason:
            context.search.memory.setdefault(("not rewritten", atom), reason)
    return None


def under_derivatives(t: Term, term: Term) -> tuple[Term, int]:
    """The term without its derivatives by the letter, and their number."""
    match term:
        case Atom("derivative" | "along" | "coefficient", (x, *_, inner)):
            whole, count = under_derivatives(t, inner)
            if x is t and term.operation == "derivative":
                return whole, count + 1
            return term, count if x is not t else 0
    return term, 0


def _declared(context: Context, atom: Atom) -> Equation | None:
    match atom:
        case Atom("derivative", (t, _)):
            series, count = under_derivatives(t, atom)
            if (known := known_as(context, series)) and known.t is t and known.order == count:
                return known.slope(context)
        case Atom("coefficient", (t, k, series)) if k == ZERO and (known := known_as(context, series)):
            return known.start(context) if known.t is t else None
    return None


def obstacle(context: Context, atom: Atom) -> GaveUp | None:
    """Why a rewrite that was tried on the atom failed."""
    reason = context.search.memory.get(("not rewritten", atom))
    return reason if isinstance(reason, GaveUp) else None


class TooEarly(GaveUp):
    """A source knows the sequence, but only from a later index on. No other is asked."""


def first_of(attempts: Iterable[Callable[[], Found | None]], final: type[GaveUp] | None = None) -> Found | None:
    """The first result. If there is none, the first failure is raised, and one of the `final` kind is at once."""
    failure: GaveUp | None = None
    for attempt in attempts:
        try:
            if (found := attempt()) is not None:
                return found
        except GaveUp as reason:
            if final and isinstance(reason, final):
                raise
            failure = failure or reason
    if failure:
        raise failure
    return None


def from_source(context: Context, t: Atom, atom: Atom) -> Equation | None:
    return first_of((partial(source, context, t, atom) for source in rules_of(context).sources), final=TooEarly)
