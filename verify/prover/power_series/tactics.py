"""The tactic for power series: which goals it takes, and the order of its methods."""

from collections.abc import Iterator, Sequence
from functools import partial

from verify.kernel.arithmetic import power
from verify.kernel.calculus import outward
from verify.kernel.conditions import is_zero, nonzero
from verify.kernel.logic import Theorem
from verify.kernel.terms import ANY_LETTER, ZERO, Atom, Condition, Term, mapped, separated, subterms
from verify.prover.power_series import (
    closed_forms,
    closure,
    compositions,
    convergence,
    expansion,
    for_all_n,
    grammars,
    summation,
    sums,
)
from verify.prover.power_series.diagonals import diagonals
from verify.prover.power_series.equations import (
    Equation,
    algebraic_atoms,
    by_algebra,
    carried,
    chained,
    fraction,
    is_plainly_zero,
    proved,
)
from verify.prover.power_series.flows import along_the_flow
from verify.prover.power_series.identities import polynomial_identity, without_singular
from verify.prover.power_series.normal import OPERAND, Rewrite, Rules, Source, first_of, normal
from verify.prover.power_series.power_sums import power_sums
from verify.prover.power_series.renaming import in_another_letter
from verify.prover.tactics.algebra import degree, factors
from verify.prover.tactics.context import Context
from verify.prover.tactics.rewriting import cancelled

REWRITES: list[Rewrite] = [
    closed_forms.choices,
    closed_forms.general_powers,
    closed_forms.long_ranges,
    expansion.unwrapped,
    closed_forms.slopes,
    closed_forms.starts,
    closed_forms.into_coefficients,
    closed_forms.substitutions,
    grammars.small_powers,
    closed_forms.cancelled_arguments,
    closed_forms.positive_roots,
    closed_forms.integrals,
    grammars.gen_of_word,
    compositions.reversions,
    compositions.compositions,
    summation.summed,
    closed_forms.first_values,
    sums.series_coefficients,
    expansion.first_coefficients,
    expansion.cancelled_roots,
]
TRANSCENDENTAL = ("series", "elementary", "antiderivative", "solution")
OPERATORS = ("coefficient", "derivative", "along", "substituted", "root")


class PowerSeries(Rules):
    def __init__(self, sources: Sequence[Source]) -> None:
        super().__init__(REWRITES, [grammars.powers_of_derivation, power_sums, diagonals, in_another_letter, *sources])

    def __call__(self, context: Context, goal: Condition) -> Theorem | None:
        closures = closure.is_regular, closure.is_admitted, closure.has_pole_at_most, convergence.has_last_term
        methods = *closures, convergence.is_summable, is_not_zero, identity, for_every_n
        return first_of(partial(method, context, goal) for method in methods)


def has_calculus(context: Context, term: Term) -> bool:
    return ANY_LETTER not in term.letters and any(
        atom.operation in TRANSCENDENTAL + OPERATORS
        or atom.label == expansion.WRAPPED
        or grammars.derivation_of(context, atom)
        for atom in subterms(term)
    )


def series_letter(term: Term) -> Atom | None:
    """The outermost letter in which the term is not plainly algebraic or a polynomial in sequences."""

    def visible(part: Term) -> Iterator[Atom]:
        for atom in part.atoms:
            yield atom
            yield from visible(atom.parts[OPERAND[atom.operation]]) if atom.operation in OPERAND else ()

    endless = (a for a in visible(term) if a.operation in TRANSCENDENTAL or a.label == expansion.WRAPPED)
    found = {x for atom in endless for x in outward(atom)[-1:]}
    return next((x for x in reversed(outward(term)) if x in found), None)


def is_not_zero(context: Context, goal: Condition) -> Theorem | None:
    match goal:
        case Atom("not", (Atom("zero", (term,)),)) if has_calculus(context, term) or _has_quotients(term):
            if not (plain := normal(context, term)).is_trivial:
                return carried(context, nonzero, plain)
            if isinstance(term, Atom) and term.operation in ("root", "inverse", "power"):
                return None
            top, bottom = fraction(context, term)
            if is_zero(top) is not is_zero(term) and algebraic_atoms([term], lambda atom: atom.operation == "root"):
                return _through_multiple(context, term, bottom, top)
            if len(pieces := factors(term)) != 1 or is_zero(pieces[0][0]) is not is_zero(term):
                return None
            if (t := series_letter(term)) is not None:
                return expansion.nonzero_by_coefficient(context, t, term)
            if roots := algebraic_atoms([term]):
                return _through_conjugate(context, term, roots[0])
    return None


def _through_conjugate(context: Context, term: Term, root: Atom) -> Theorem | None:
    """a + b sqrt(c) is not 0 if a^2 - b^2 c is not."""
    conjugate, norm = mapped(term, lambda atom: -atom if atom is root else atom), ZERO
    for factor, even in separated(term * conjugate, lambda atom: atom is root):
        norm += factor * power(root.parts[0], degree(even, root) // 2)
    if context.attempt(nonzero(norm)):
        return _through_multiple(context, term, conjugate, norm)
    return expansion.nonzero_by_coefficient(context, outward(term)[-1], term) if outward(root) else None


def _has_quotients(term: Term) -> bool:
    return len(term.monomials) > 1 and any(atom.operation == "inverse" and atom.letters for atom in term.atoms)


def _through_multiple(context: Context, term: Term, factor: Term, value: Term) -> Theorem:
    """That the term is not 0, since its product with the factor is the value."""
    vanishes = context.assuming(is_zero(term))
    same = by_algebra(context, factor * term - value)
    zero = vanishes.ring(value, [(factor, term, vanishes.prove(is_zero(term))), (-1, factor * term - value, same)])
    return context.conclude(nonzero(term), zero, context.prove(nonzero(value)))


def for_every_n(context: Context, goal: Condition) -> Theorem | None:
    """It takes what induction on terms alone cannot: powers of a derivation, coefficients and sums over objects."""
    if goal.operation != "zero" or ANY_LETTER in (term := goal.parts[0]).letters:
        return None
    atoms = [atom for atom in subterms(term) if atom.variables]
    sequences = [atom for atom in atoms if atom.operation == "over" or grammars.derivation_of(context, atom)]
    if not sequences and not any(atom.operation == "coefficient" for atom in atoms):
        return None
    by_induction = [partial(for_all_n.along_derivation, context, term, atom) for atom in sequences]
    by_series = [partial(for_all_n.by_generating_function, context, goal)]
    if any(atom.operation == "over" for atom in sequences):
        return first_of(by_series)
    return first_of(by_induction + by_series if len(sequences) == 1 else by_series + by_induction)


def identity(context: Context, goal: Condition) -> Theorem | None:
    if goal.operation != "zero" or not has_calculus(context, term := goal.parts[0]):
        return None
    plain = normal(context, term)
    if is_plainly_zero(context, plain.right):
        return by_algebra(context, term, [plain.times()])
    if (t := series_letter(plain.right)) is not None:
        top, bottom = fraction(context, plain.right)
        methods = along_the_flow, without_singular, polynomial_identity, sums.term_by_term
        zero = first_of(partial(method, context, t, top) for method in methods)
        assert zero is not None
        scaled = by_algebra(context, bottom * plain.right, [(1, top, zero)])
        return chained(
            context, plain, Equation(plain.right, ZERO, cancelled(context, bottom, plain.right, scaled))
        ).theorem
    if not plain.is_trivial:
        return chained(context, plain, proved(context, plain.right, ZERO)).theorem
    return None
