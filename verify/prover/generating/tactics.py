"""The tactics and the sources of this package."""

from contextlib import suppress

from verify.kernel.conditions import is_zero
from verify.kernel.logic import Theorem
from verify.kernel.terms import ANY_LETTER, ZERO, Atom, Condition, Term, subterms
from verify.prover.generating import (
    columns,
    convolutions,
    differential,
    edges,
    extremes,
    markers,
    operators,
    sheffer,
    sifting,
    specialising,
    strides,
    support,
    triangles,
)
from verify.prover.generating.common import by_common_recurrence
from verify.prover.induction import recurrences
from verify.prover.induction.identities import by_rewriting, seems_false
from verify.prover.power_series.equations import Equation, by_algebra, chained, fraction, proved, put, unchanged
from verify.prover.power_series.for_all_n import by_generating_function
from verify.prover.power_series.normal import Source, first_of, normal, settled
from verify.prover.power_series.power_sums import power_sum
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
    return first_of(
        [
            lambda: _after(context, triangles.under_sums(context, term)),
            lambda: _after(context, support.plainer(context, term)),
            lambda: _for_each_value(context, term),
            lambda: by_common_recurrence(context, term),
        ]
    )


def _for_each_value(context: Context, term: Term) -> Theorem | None:
    if not any(atom.operation == "over" for atom in term.atoms):
        return None
    for k in integers_of(term):
        try:
            if (theorem := _for_each(context, term, k)) is not None:
                return theorem
        except triangles.Early as early:
            return _apart(context, term, early)
    return None


def _apart(context: Context, term: Term, early: triangles.Early) -> Theorem | None:
    if not context.allows(early.condition):
        return None
    return context.cases(early.condition, *[lambda here: here.prove(is_zero(term))] * 2)


def _for_each(context: Context, term: Term, k: Atom) -> Theorem | None:
    for method in (
        markers.for_all_columns,
        triangles.outside_the_rows,
        triangles.against_formula,
        markers.by_whole_row,
    ):
        with suppress(GaveUp):
            if (theorem := method(context, term, k)) is not None:
                return theorem
    return _after(context, triangles.without_columns(context, term, k))


def _on_edges(context: Context, term: Term) -> Theorem | None:
    return first_of(
        [
            lambda: _after(context, sheffer.leading_coefficients(context, term)),
            lambda: edges.against_formula(context, term),
            lambda: _after(context, edges.with_reversed_rows(context, term)),
            lambda: _after(context, edges.on_diagonals(context, term)),
        ],
        final=triangles.Early,
    )


def by_series(context: Context, goal: Condition) -> Theorem | None:
    """For what the tactic of power series has left: recursive sequences, and series with singular equations."""
    if goal.operation != "zero" or ANY_LETTER in (term := goal.parts[0]).letters:
        return None
    if (theorem := _after(context, specialising.specialised(context, term))) is not None:
        return theorem
    if (theorem := _after(context, extremes.near_extremes(context, term))) is not None:
        return theorem
    try:
        if (theorem := _on_edges(context, term)) is not None:
            return theorem
    except triangles.Early as early:
        return _apart(context, term, early)
    if any(atom.operation == "series" for atom in subterms(term)) and (t := series_letter(term)) is not None:
        theorem = columns.down_a_column(context, t, term) or _by_linear_equation(context, t, term)
        if theorem is None and any(map(power_sum, normal(context, term).right.atoms)):
            return by_generating_function(context, goal)
        return theorem
    known = _has_sequence(context, term) or any(_convolves(context, atom) for atom in term.atoms)
    if known and not _is_definition(context, term) and not seems_false(context, term):
        return by_rewriting(context, term) or _without_divisors(context, term) or by_generating_function(context, goal)
    return None


def _without_divisors(context: Context, term: Term) -> Theorem | None:
    """A factor such as 2^n - 1 is a difference of two series, but no series is known for a quotient by it."""
    divisors = (atom.parts[0] for atom in term.atoms if atom.operation == "inverse" and atom.variables)
    if not any(atom.operation == "power" for each in divisors if len(each.monomials) > 1 for atom in each.atoms):
        return None
    top, bottom = fraction(context, term)
    return cancelled(context, bottom, term, by_algebra(context, bottom * term, [(1, top, context.prove(is_zero(top)))]))


def _has_sequence(context: Context, term: Term) -> bool:
    """Whether the term holds a sequence that has a source here, and that induction alone is unlikely to settle."""
    atoms = [atom for atom in subterms(term) if atom.variables]
    return any(
        convolutions.is_convolution(context, atom)
        or operators.has_derivative(context, atom)
        or operators.factors_in(atom)
        for atom in atoms
    )


def _convolves(context: Context, atom: Atom) -> bool:
    """Whether the atom is a binomial convolution of recursive polynomials, whose own recurrence would be large."""
    factors = atom.parts[1].atoms if atom.operation == "sum" else ()
    calls = [each for each in factors if each.letters and specialising.has_fixed_order(context, each)]
    return len(calls) > 1 and any(each.operation == "binomial" for each in factors)


def _is_definition(context: Context, term: Term) -> bool:
    """Whether one unfolding settles it."""
    return any(
        remainder(context, term, [recurrences.unfolded(context, atom, function, branch)]) == ZERO
        for atom, function in recurrences.calls(term.atoms)
        for branch in recurrences.possible(context, atom, function)
    )


def _by_linear_equation(context: Context, t: Atom, term: Term) -> Theorem | None:
    steps = [columns.of_double_series(context, a) or _of_terms(context, t, a) or unchanged(a) for a in term.atoms]
    plain = settled(context, put(context, term, steps))
    if not any(differential.is_holonomic(context, atom) for atom in subterms(plain.right)):
        return None if all(step.is_trivial for step in steps) else _after(context, plain)
    top, bottom = fraction(context, plain.right)
    scaled = by_algebra(context, bottom * plain.right, [(1, top, differential.by_linear_equation(context, t, top))])
    return chained(context, plain, Equation(plain.right, ZERO, cancelled(context, bottom, plain.right, scaled))).theorem


def _of_counts(context: Context, t: Atom, atom: Atom) -> Equation | None:
    return sifting.sifted(context, atom)


def _of_terms(context: Context, t: Atom, atom: Atom) -> Equation | None:
    if atom.operation != "series" or _has_sequence(context, atom):
        return None
    return differential.of_terms(context, t, atom)


SOURCES: list[Source] = [
    _of_counts,
    convolutions.of_convolution,
    convolutions.without_filter,
    operators.of_recurrence,
    strides.with_test,
    strides.by_roots_of_unity,
    operators.of_row,
    operators.of_product,
    operators.of_factors,
    columns.of_column,
    edges.of_diagonal,
    _of_terms,
]
