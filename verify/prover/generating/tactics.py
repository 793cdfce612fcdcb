"""The tactics and the sources of this package."""

from verify.kernel.logic import Theorem
from verify.kernel.terms import ANY_LETTER, ZERO, Atom, Condition, Term, subterms
from verify.prover.generating import convolutions, differential, markers, operators, sifting, support, triangles
from verify.prover.induction import recurrences
from verify.prover.power_series.equations import Equation, by_algebra, chained, fraction, proved, put, unchanged
from verify.prover.power_series.for_all_n import by_generating_function
from verify.prover.power_series.normal import Source, known_as, settled
from verify.prover.power_series.tactics import series_letter
from verify.prover.tactics.algebra import integers_of
from verify.prover.tactics.context import Context, GaveUp
from verify.prover.tactics.rewriting import cancelled, remainder


def _after(context: Context, step: Equation) -> Theorem | None:
    return None if step.is_trivial else chained(context, step, proved(context, step.right, ZERO)).theorem


def coefficient_forms(context: Context, goal: Condition) -> Theorem | None:
    """For counts by the value of a statistic, whether they are summed over that value or compared at each."""
    if goal.operation != "zero":
        return support.is_summable(context, goal)
    term = goal.parts[0]
    return _after(context, support.plainer(context, term)) or _for_each_value(context, term)


def _for_each_value(context: Context, term: Term) -> Theorem | None:
    if not any(atom.operation == "over" for atom in term.atoms):
        return None
    for k in integers_of(term):
        try:
            theorem = markers.for_all_columns(context, term, k)
        except GaveUp:
            theorem = None
        if theorem := theorem or _after(context, triangles.without_columns(context, term, k)):
            return theorem
    return None


def _sequences(context: Context, term: Term) -> bool:
    """Whether a source of this package knows a sequence in the term, which induction alone is unlikely to settle."""
    atoms = [atom for atom in subterms(term) if atom.variables]
    return any(convolutions.is_convolution(context, atom) or operators.has_derivative(context, atom) for atom in atoms)


def by_series(context: Context, goal: Condition) -> Theorem | None:
    """For what the tactic of power series has left: recursive sequences, and series with singular equations."""
    if goal.operation != "zero" or ANY_LETTER in (term := goal.parts[0]).letters:
        return None
    if (t := series_letter(term)) is not None:
        return _by_linear_equation(context, t, term)
    if _sequences(context, term) and not is_definition(context, term):
        return by_generating_function(context, goal)
    return None


def is_definition(context: Context, term: Term) -> bool:
    """Whether one unfolding settles it."""
    for atom, function in recurrences.calls(term.atoms):
        for branch in recurrences.possible(context, atom, function):
            if remainder(context, term, [recurrences.unfolded(context, atom, function, branch)]) == ZERO:
                return True
    return False


def _by_linear_equation(context: Context, t: Atom, term: Term) -> Theorem | None:
    steps = [_of_terms(context, t, atom) or unchanged(atom) for atom in term.atoms]
    plain = settled(context, put(context, term, steps))
    if not any(known_as(context, atom) for atom in subterms(plain.right)):
        return _after(context, plain)
    top, bottom = fraction(context, plain.right)
    scaled = by_algebra(context, bottom * plain.right, [(1, top, differential.by_linear_equation(context, t, top))])
    return chained(context, plain, Equation(plain.right, ZERO, cancelled(context, bottom, plain.right, scaled))).theorem


def _of_counts(context: Context, t: Atom, atom: Atom) -> Equation | None:
    return sifting.sifted(context, atom)


def _of_terms(context: Context, t: Atom, atom: Atom) -> Equation | None:
    if atom.operation != "series" or _sequences(context, atom):
        return None
    return differential.of_terms(context, t, atom)


SOURCES: list[Source] = [
    _of_counts,
    convolutions.of_convolution,
    convolutions.without_filter,
    operators.of_recurrence,
    operators.of_row,
    _of_terms,
]
