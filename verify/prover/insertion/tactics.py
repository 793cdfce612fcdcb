"""The tactics for an equation that holds sums over families."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from verify.kernel.conditions import at_most, is_zero
from verify.kernel.logic import Theorem
from verify.kernel.terms import ZERO, Atom, Condition, Term, subterms
from verify.prover.induction.hypergeometric import offset
from verify.prover.insertion.gaussian import by_last_entry
from verify.prover.insertion.growth import Distribution
from verify.prover.insertion.labelling import SITES
from verify.prover.insertion.leibniz import after, balanced, over_insertions
from verify.prover.insertion.mahonian import added_up, as_product
from verify.prover.insertion.pieces import aligning, deciding, in_runs, repeated
from verify.prover.insertion.powers import as_power, first_value
from verify.prover.insertion.quantifiers import has_element, without_quantifiers
from verify.prover.insertion.records import Records
from verify.prover.insertion.runs import SIZE, replaced, with_atoms
from verify.prover.power_series.equations import Equation, by_algebra, chained
from verify.prover.power_series.grammars import derivation_of
from verify.prover.power_series.transforms import LARGEST_LISTED
from verify.prover.tactics.algebra import linear_in
from verify.prover.tactics.context import Context, GaveUp
from verify.prover.tactics.rewriting import away_from_edges

Closer = Callable[[Distribution], tuple[int, Equation] | None]
"""Gives a size, and an equation for the sum at each SIZE from that on."""


def _sums(goal: Condition) -> dict[Atom, Distribution]:
    atoms = goal.parts[0].atoms if goal.operation == "zero" else ()
    return {atom: sums for atom in atoms if (sums := Distribution.of(atom))}


def _way(sums: Distribution) -> int:
    """Permutations grow by their cycles only for a labelling that is found here."""
    return SITES[sums.name].way if sums.name == "perfect_matchings" else 0


def _rest(context: Context, term: Term) -> Theorem:
    return context.prove(is_zero(term))


def _closing(context: Context, goal: Condition, close: Closer) -> Theorem | None:
    found = {atom: closed for atom, sums in _sums(goal).items() if atom.parts[2].variables and (closed := close(sums))}
    if not found:
        return None

    def inside(here: Context) -> Theorem:
        equations = [general.at(here, {SIZE: atom.parts[2]}) for atom, (_, general) in found.items()]
        return after(here, replaced(here, goal.parts[0], equations), _rest)

    conditions = [at_most(least, atom.parts[2]) for atom, (least, _) in found.items()]
    return away_from_edges(context, conditions, inside, lambda edge: edge.prove(goal))


def by_listing(context: Context, goal: Condition) -> Theorem | None:
    sizes = [(sums, atom.parts[2].whole) for atom, sums in _sums(goal).items()]
    small = [(sums, size) for sums, size in sizes if size is not None and 0 <= size <= LARGEST_LISTED]
    if not small:
        return None
    return after(
        context, replaced(context, goal.parts[0], [first_value(context, sums, size, 0) for sums, size in small]), _rest
    )


def product_of(context: Context, sums: Distribution) -> tuple[int, Equation]:
    """The least size from which the sum is a product, with that equation."""

    def find() -> tuple[int, Equation]:
        counted = without_quantifiers(sums.inside(sums.setting(context, 0)), sums.weight)
        plain, records = replace(sums, weight=counted.right), Records.of(sums.name, counted.right) or Records()
        cycles = any(atom.operation == "around" for atom in subterms(plain.weight))
        least, equation = as_product(context, plain, SITES[sums.name].way if cycles else records.way)
        setting = sums.setting(context, least)
        return least, chained(setting, sums.termwise(setting, lambda *_: counted), equation)

    return context.search.once(("product", sums), find)


def by_products(context: Context, goal: Condition) -> Theorem | None:
    return _closing(context, goal, partial(product_of, context))


def by_given_grammar(context: Context, goal: Condition) -> Theorem | None:
    """With a grammar whose powers stand beside the sum, if it takes an early sum to the next."""
    given = {atom: d for atom in goal.parts[0].atoms if (d := derivation_of(context, atom))} if _sums(goal) else {}

    def close(sums: Distribution) -> tuple[int, Equation] | None:
        for d in (d for d in given.values() if d(sums.weight) != ZERO):
            for least in (sums.first_size, sums.first_size + 1):
                first, second = (first_value(context, sums, size, _way(sums)).right for size in (least, least + 1))
                if d(first) == second:
                    words = [atom.parts[1] for atom in given if given[atom] == d]
                    least += first not in words and second in map(d, words)
                    return least, as_power(context, sums, _way(sums), d, least, words=words)
        return None

    return _closing(context, goal, close)


def by_one_step(context: Context, goal: Condition) -> Theorem | None:
    """For a recurrence between the sums at n + 1 and at n that holds already for the insertions into each object."""
    if not (found := _sums(goal)) or len({(sums.name, sums.others) for sums in found.values()}) > 1:
        return None
    term, size = goal.parts[0], min((atom.parts[2] for atom in found), key=offset)
    linear = all(sum(e for atom, e in monomial if atom in found) == 1 for monomial in term.monomials)
    larger = [atom for atom in found if atom.parts[2] != size]
    if not linear or len(larger) != 1 or larger[0].parts[2] != size + 1:
        return None
    sums, (factor, rest) = found[larger[0]], linear_in(term, larger[0]) or (ZERO, ZERO)
    steps, growth = sums.grown(_way(sums), size)
    slots = steps.weight_at(size)
    others = with_atoms(rest, {atom: each.weight_at(size) for atom, each in found.items()})
    derived = any(atom.operation in ("derivative", "along", "sum") for atom in others.atoms)
    if not derived and not all(atom.is_unit for atom in sums.weight.atoms):
        return None

    def each(here: Context, weight: Term) -> Equation:
        if derived:
            return Equation(weight, ZERO, balanced(here, weight))
        added = added_up(here, sums.weight_at(size), slots)
        cut = repeated(here, factor * added.right + others, deciding, in_runs, aligning)
        return Equation(weight, ZERO, by_algebra(here, weight, [added.times(factor), cut.times()]))

    def inside(here: Context) -> Theorem:
        zero = replace(sums, weight=factor * slots + others).termwise(here, each, size)
        line = ["The recurrence holds already for each object, with the sum over the insertions into it."]
        return here.search.noted(here.ring(term, [growth.times(factor), zero.times()]), line)

    return away_from_edges(context, [at_most(1, size)], inside, lambda edge: edge.prove(goal))


def by_insertion(context: Context, goal: Condition) -> Theorem | None:
    """The methods that are quick to tell whether they fit. If one fails, the generating series may yet do."""
    if (theorem := over_insertions(context, goal)) is not None:
        return theorem
    for method in (has_element, by_listing, by_given_grammar, by_one_step, by_last_entry):
        with suppress(GaveUp):
            if (theorem := method(context, goal)) is not None:
                return theorem
    return None
