"""Words in two letters, and subsets, with a given number k of one kind of entry.

Let G(n, k) add up q^inversions over the words of n entries 1 or 2 with k entries 2. A last entry 2 adds no inversion,
and a last entry 1 adds one for each 2, which is k. So G(n + 1, k) = G(n, k - 1) + q^k G(n, k). What the claim sets
against G is then shown to obey the same recurrence, for every integer k.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from verify.kernel.arithmetic import inverse
from verify.kernel.conditions import as_condition, equal, indicator
from verify.kernel.logic import Theorem
from verify.kernel.terms import ZERO, Atom, Condition, Term, number, substitute, total
from verify.prover.counting.tactic import by_instances
from verify.prover.insertion import pieces
from verify.prover.insertion.growth import Distribution, Earlier
from verify.prover.insertion.mahonian import relative
from verify.prover.insertion.powers import first_value
from verify.prover.insertion.runs import SIZE, replaced
from verify.prover.power_series.equations import Equation, chained, combined, proved
from verify.prover.tactics.algebra import integers_of, linear_in
from verify.prover.tactics.context import Context, GaveUp, Line

NO_RECURRENCE = "a last entry does not multiply the weight by a factor that the counts settle"


def _is_filtered(term: Term) -> bool:
    match term:
        case Atom("if", (Atom("zero"), then, otherwise)):
            return otherwise == ZERO and len(then.monomials) == 1 and all(atom.is_unit for atom in then.atoms)
    return False


def _count(context: Context, atom: Atom, options: Sequence[Term]) -> Equation:
    for value in options:
        with suppress(GaveUp):
            return Equation(atom, value, by_instances(context, equal(atom, value), 1))
    raise GaveUp(NO_RECURRENCE)


def _last_entry(context: Context, weight: Atom, k: Atom, longer: Atom) -> tuple[Term, int, Equation]:
    """The weight with one more entry is a factor times that without it, at k less a number."""
    same = pieces.simplified(context, indicator(longer.parts[0]))
    options = {drop: substitute(weight, {k: k - drop}).atoms[0] for drop in (0, 1, -1)}
    drop = next((drop for drop, each in options.items() if indicator(each.parts[0]) == same.right), None)
    if drop is None:
        raise GaveUp(NO_RECURRENCE)
    shorter = options[drop]
    passed = context.assuming(test := as_condition(shorter.parts[0]))
    step = relative(passed, shorter.parts[1], longer.parts[1])
    sums = pieces.outermost(step.right * inverse(shorter.parts[1]))
    counts = [_count(passed, atom, (k - drop, SIZE - k + drop)) for atom in sums]
    ratio = replaced(passed, step.right * inverse(shorter.parts[1]), counts)
    if not ratio.right.variables <= {SIZE, k}:
        raise GaveUp(NO_RECURRENCE)

    def case(here: Context, taken: bool) -> Theorem:
        new, old = (
            Equation(each, value, here.conclude(equal(each, value), same.theorem))
            for each in (longer, shorter)
            for value in [each.parts[1] * int(taken)]
        )
        links = [step.times(), ratio.times(shorter.parts[1])] * taken
        return here.ring(longer - ratio.right * shorter, [new.times(), old.times(-ratio.right), *links])

    theorem = context.cases(test, lambda yes: case(yes, True), lambda no: case(no, False))
    return ratio.right, drop, Equation(longer, ratio.right * shorter, theorem)


def _equal_to(context: Context, sums: Distribution, k: Atom, closed: Term) -> Equation:
    setting, found = sums.setting(context, 0), list[tuple[Term, int]]()

    def each(here: Context, slots: Term) -> Equation:
        if not all(map(_is_filtered, slots.atoms)):
            raise GaveUp(NO_RECURRENCE)
        entries = [_last_entry(here, sums.weight.atoms[0], k, atom) for atom in slots.atoms]
        found.extend((factor, drop) for factor, drop, _ in entries)
        return replaced(here, slots, [equation for *_, equation in entries])

    def value(size: Term) -> Term:
        return substitute(closed, {SIZE: size})

    def step(here: Context, earlier: Earlier) -> Theorem:
        parts = [(substitute(factor, {SIZE: SIZE - 1}), earlier({k: k - drop})) for factor, drop in found]
        obeys = proved(sums.setting(here, 1), total(factor * part.right for factor, part in parts), closed)
        links = [recurrence.at(here, {SIZE: SIZE - 1}).times(), *(part.times(factor) for factor, part in parts)]
        return combined(here, sums.at(SIZE), closed, *links, obeys.times()).theorem

    recurrence, first, bare = sums.step(setting, 0, each), first_value(context, sums, 0, 0), context.only(())
    start = chained(bare, first, proved(bare, first.right, value(number(0))))
    equation = sums.by_induction(context, 0, value, start.theorem, step, [k])
    line: Line = ["By the last entry, ", (recurrence.left, recurrence.right), ". The other side obeys the same."]
    context.search.noted(equation.theorem, line)
    return equation


def by_last_entry(context: Context, goal: Condition) -> Theorem | None:
    term = goal.parts[0] if goal.operation == "zero" else ZERO
    atoms = [atom for atom in term.atoms if atom.operation == "over"]
    if len(atoms) != 1 or (sums := Distribution.of(atoms[0])) is None or not _is_filtered(sums.weight):
        return None
    n, ks = atoms[0].parts[2], [each for each in integers_of(sums.weight) if each is not SIZE]
    two_letters = (sums.name, sums.others) in (("words", (number(2),)), ("subsets", ()))
    slope, rest = linear_in(term, atoms[0]) or (ZERO, ZERO)
    if not two_letters or not sums.weight.letters or len(ks) != 1 or n not in term.variables or not slope.constant:
        return None
    setting = sums.setting(context, 0)
    plain = pieces.simplified(sums.inside(setting), sums.weight)
    closed = substitute(-rest * inverse(slope), {n.atoms[0]: SIZE})
    general = chained(
        setting,
        sums.termwise(setting, lambda *_: plain),
        _equal_to(context, replace(sums, weight=plain.right), ks[0], closed),
    )
    return context.ring(term, [general.at(context, {SIZE: n}).times(slope)])
