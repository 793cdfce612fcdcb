"""Chen and Fu's argument: the weights of the insertions into one object add up to D of its weight.

The weight is a product of labels, one for each site, and by the Leibniz rule D of it is a sum over the sites. The
insertions are a sum over the slots. So the two sums are compared term by term. With the rule x -> xy and a rise at
the gap s, both terms are the labels before s, then x y, then the labels after s.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace

from verify.kernel.arithmetic import factorial, floor, inverse, power
from verify.kernel.conditions import at_most, equal, is_zero, negation, nonzero
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Sort, Term, number, subterms, total
from verify.prover.induction.hypergeometric import offset
from verify.prover.insertion import pieces
from verify.prover.insertion.membership import contradiction, discharged, holds, shown
from verify.prover.insertion.runs import Run, free_atoms, replaced
from verify.prover.power_series.equations import (
    Equation,
    by_algebra,
    chained,
    combined,
    is_plainly_zero,
    put,
    unchanged,
)
from verify.prover.power_series.unity import as_root, by_period
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import linear_in
from verify.prover.tactics.connectives import Induction
from verify.prover.tactics.context import Context, GaveUp, Unproved
from verify.prover.tactics.infer import law

LARGEST_PINNED = 12


def _is_derived_product(atom: Atom) -> bool:
    inner = atom.parts[-1] if atom.operation in ("derivative", "along") else None
    return isinstance(inner, Atom) and inner.operation == "product"


def product_rule(context: Context, atom: Atom) -> Equation:
    """A derivative of a product over a range, as a sum."""
    bare, (*how, whole) = Context(context.search), atom.parts
    run = Run.of(bare, whole.atoms[0])
    site, m = (bare.fresh(name, atom, run.index) for name in "sm")

    def derived(term: Term) -> Term:
        return atom.remade([*how, term])

    def expanded(m: Term) -> Run:
        body = run.between(run.low, site - 1).term * derived(run.at(site)) * run.between(site + 1, m).term
        return Run(site, body, run.low, m)

    def sides(m: Term) -> tuple[Term, Term]:
        return derived(run.between(run.low, m).term), expanded(m).term

    def empty(here: Context) -> Theorem:
        left = replaced(here, sides(m)[0], [run.between(run.low, m).empty()])
        return combined(here, *sides(m), left.times(), expanded(m).empty().times(-1)).theorem

    def longer(here: Context) -> Theorem:
        earlier = Equation(*sides(m - 1), here.use(induction.at({m: m - 1})))
        left, rest = (
            replaced(here, sides(m)[0], [run.between(run.low, m).cut(m - 1)]),
            expanded(m).between(run.low, m - 1),
        )
        each = replaced(here.assuming(rest.scope), rest.body, [run.between(site + 1, m).cut(m - 1)])
        right = [expanded(m).cut(m - 1).times(-1), rest.termwise(here, each).times(-1)]
        return combined(here, *sides(m), left.times(), earlier.times(run.at(m)), *right).theorem

    induction = Induction.start(bare, equal(*sides(m)), [m], m - run.low + 1)
    theorem = induction.finish(induction.context.cases(at_most(run.low, m), longer, empty))
    return Equation(*sides(m), theorem).at(bare, {m: run.high})


def after(context: Context, step: Equation, finish: Callable[[Context, Term], Theorem]) -> Theorem:
    """That the old side is 0, since the new one is."""
    if step.right == ZERO or step.is_trivial:
        return step.theorem if step.right == ZERO else finish(context, step.right)
    return context.ring(step.left, [step.times(), (1, step.right, finish(context, step.right))])


def _pinning(context: Context, term: Term, condition: Condition) -> Equation:
    """If the condition holds only as an equation, a variable is removed by it."""
    form = condition.parts[0]
    if condition.operation == "nonnegative" and holds(context, is_zero(form)):
        for each in sorted(form.variables & term.variables, key=lambda each: str(each.label)):
            match linear_in(form, each) if each.sort is Sort.INTEGER else None:
                case slope, rest if slope.whole in (1, -1):
                    return replaced(context, term, [Equation(each, -rest * slope, shown(context, is_zero(form)))])
    return unchanged(term)


def at_edge(context: Context, term: Term, edge: Condition, finish: Callable[[Context, Term], Theorem]) -> Theorem:
    return context.cases(
        edge,
        lambda yes: finish(yes, term),
        lambda no: after(no, _pinning(no, term, negation(edge)), finish),
    )


def _one_range(context: Context, term: Term) -> Equation | None:
    """Sums of one length are shifted onto each other. Of others, the ends that stick out are cut off."""
    runs = pieces.sums_by_range(context, term, lambda _: True)
    if len(runs) < 2:
        return None
    low, high = max((run.low for run in runs), key=offset), min((run.high for run in runs), key=offset)
    if any((run.low - low).whole is None or (run.high - high).whole is None for run in runs):
        raise GaveUp("the slots of an insertion do not match the labels")
    run = next(run for run in runs if (run.low, run.high) != (low, high))
    if len({each.high - each.low for each in runs}) == 1:
        run = next(run for run in runs if run.low != low)
        step = run.shifted(offset(run.low - low))
    else:
        middle = low - 1 if run.low != low else high
        if not holds(context, inside := at_most(run.low - 1, middle, run.high)):
            raise pieces.Edge(inside)
        step = run.cut(middle)
    return combined(context, term, term - step.left + step.right, step.times())


def balanced(context: Context, term: Term) -> Theorem:
    """That the term is 0, since its sums cancel term by term, and so does the rest."""
    if derived := [product_rule(context, atom) for atom in term.atoms if _is_derived_product(atom)]:
        return after(context, replaced(context, term, derived), balanced)
    try:
        if (step := _one_range(context, term)) is not None:
            return after(context, step, balanced)
    except pieces.Edge as edge:
        return at_edge(context, term, edge.condition, balanced)
    for own in pieces.sums_by_range(context, term, lambda _: True):
        # Where all the slots give one term, their sum has become a multiple of their number.
        (length,) = replace(own, body=ONE).term.atoms
        run = replace(own, body=own.body + (linear_in(term, length) or (ZERO, ZERO))[0])
        step = run.termwise(context, Equation(run.body, ZERO, settled(context.assuming(run.scope), run.body)))
        return after(context, combined(context, term, term - run.term, step.times()), settled)
    return settled(context, term)


def settled(context: Context, term: Term) -> Theorem:
    """That the term is 0, in each case of the choices that are left once its sums and products are cut alike."""
    for atom in term.atoms:
        if atom.operation == "if" and any(
            each.depth and each.sort is Sort.FORMULA and each.operation in pieces.RANGED for each in subterms(atom)
        ):
            return _by_cases(context, term, atom.parts[0].atoms[0])
    sums = [atom for atom in term.atoms if atom.operation == "sum"]
    kinds = {(atom.parts[3] - offset(atom.parts[3]), atom.sort is Sort.FORMULA) for atom in sums}
    if any(map(_is_derived_product, term.atoms)) or any((end, not slots) in kinds for end, slots in kinds):
        return balanced(context, term)
    done = unchanged(term)
    try:
        for step in pieces.steps(context, term, pieces.deciding, pieces.in_runs, pieces.aligning):
            done = chained(context, done, step)
    except pieces.Edge as edge:
        condition = edge.condition
        return after(context, done, lambda here, rest: at_edge(here, rest, condition, settled))
    return after(context, done, locally)


def _by_cases(context: Context, term: Term, test: Condition) -> Theorem:
    def case(here: Context) -> Theorem:
        if (step := pieces.repeated(here, term, pieces.deciding)).is_trivial:
            raise Unproved(is_zero(term))
        return after(here, step, settled)

    return context.cases(test, case, case)


def locally(context: Context, term: Term) -> Theorem:
    """No sum or product is left to cut."""
    if (test := pieces.open_test(context, term)) is not None:

        def case(here: Context) -> Theorem:
            step = pieces.repeated(here, term, pieces.deciding)
            uncovered = set(pieces.outermost(step.right)) - set(pieces.outermost(term))
            return after(here, step, settled if uncovered else locally)

        return context.cases(test, case, case)
    if (absurd := contradiction(context)) is not None:
        return context.conclude(is_zero(term), absurd)
    if not (step := pieces.simplified(context, term)).is_trivial:
        return after(context, step, settled)
    counts = [atom for atom in free_atoms(term) if atom.operation == "sum" and atom.sort is Sort.INTEGER]
    if (theorem := _by_small_value(context, term, counts)) is not None:
        return theorem
    for atom in (atom for atom in term.atoms if atom.operation == "power"):
        if (found := as_root(atom.parts[0])) is not None:
            return _by_residue(context, term, atom, *found)
    for atom in (atom for atom in free_atoms(term) if atom.operation == "factorial"):
        if factorial(atom.parts[0] - 1) in free_atoms(term):
            return after(context, put(context, term, [_one_factorial(context, term, atom)]), locally)
    if is_plainly_zero(context, term):
        return by_algebra(context, term)
    for atom in (atom for atom in free_atoms(term) if atom.operation == "floor" and len(atom.parts[0].atoms) == 1):
        (count,) = atom.parts[0].atoms
        if count.sort is Sort.INTEGER:
            return _by_remainder(context, term, count, int(atom.parts[0].monomials[(count, 1),].q))
    entries = (atom for atom in free_atoms(term) if atom.operation == "entry")
    lengths = (atom for atom in entries if any(each.operation == "cell" for each in atom.parts[1].atoms))
    if (theorem := _by_small_value(context, term, lengths)) is not None:
        return theorem
    raise GaveUp("the weights of the insertions into an object were not shown to add up to D of its weight")


def _one_factorial(context: Context, term: Term, atom: Atom) -> Equation:
    """Removes n! from a term that also has (n - 1)!, or 1 / (n - 1)! from one that has 1 / n!."""
    n, before = atom.parts[0], factorial(atom.parts[0] - 1)
    step = discharged(context, Equation(atom, n * before, law("factorial", n)))
    if atom in term.atoms:
        return step
    if inverse(before) not in term.atoms:
        raise Unproved(is_zero(term))
    left, right, here = inverse(before), n * inverse(atom), context.assuming(nonzero(atom), nonzero(before))
    same = by_algebra(here, left - right, [step.times(left * inverse(atom))])
    positive = (law("positive factorial", each) for each in (n, n - 1))
    return Equation(left, right, context.conclude(equal(left, right), same, *positive))


def _by_residue(context: Context, term: Term, atom: Atom, order: int, whole: Term, residue: int = 0) -> Theorem:
    """For a power of a root of the whole, whose exponent has none of the smaller residues."""
    (base, exponent), place = atom.parts, context.fresh("e", atom)
    quotient = floor(exponent * inverse(number(order)))

    def case(here: Context) -> Theorem:
        plain = by_period(here, base, order, whole, quotient, residue)
        same = here.use(infer.replace(place, power(base, place), exponent, order * quotient + residue))
        value = chained(here, Equation(atom, plain.left, same), plain)
        return after(here, replaced(here, term, [value]), locally)

    return context.cases(
        equal(exponent, order * quotient + residue),
        case,
        lambda no: _by_residue(no, term, atom, order, whole, residue + 1),
    )


def _by_remainder(context: Context, term: Term, count: Atom, modulus: int) -> Theorem:
    """With modulus q + r for the count, which takes its floors away."""
    q, lemmas = context.fresh("q", term), []
    quotient = floor(count * inverse(number(modulus)))
    for r in (r for r in range(modulus) if context.allows(equal(count, modulus * quotient + r))):
        here = context.assuming(test := equal(count, modulus * q + r))
        step = replaced(here, term, [Equation(count, modulus * q + r, here.conclude(test))])
        lemmas.append(infer.instance(after(here, step, locally), [(q, quotient)]))
    return context.conclude(is_zero(term), *lemmas)


def _by_small_value(context: Context, term: Term, atoms: Iterable[Atom]) -> Theorem | None:
    """One value at a time, for the first of the integers that has only a few."""
    for atom in atoms:
        if holds(context, at_most(0, atom, LARGEST_PINNED)):
            value = next(each for each in range(LARGEST_PINNED + 1) if not holds(context, at_most(each + 1, atom)))
            return _by_value(context, term, atom, number(value))
    return None


def _by_value(context: Context, term: Term, atom: Atom, value: Term) -> Theorem:
    def fixed(here: Context) -> Theorem:
        return after(here, replaced(here, term, [Equation(atom, value, shown(here, equal(atom, value)))]), locally)

    if holds(context, equal(atom, value)):
        return fixed(context)
    return context.cases(equal(atom, value), fixed, lambda other: locally(other, term))


def over_insertions(context: Context, goal: Condition) -> Theorem | None:
    """The tactic for a sum over the insertions into one object."""
    term = goal.parts[0] if goal.operation == "zero" else ZERO
    slots = [atom for atom in term.atoms if atom.operation == "sum" and atom.sort is Sort.FORMULA]
    if not any(each.sort is Sort.SEQUENCE for each in total(slots).variables):
        return None
    return context.search.noted(
        balanced(context, term),
        ["By the Leibniz rule, D of the weight has one term for each label of the object."],
        ["An insertion changes only the labels at its slot, and its weight is the term for that label."],
    )
