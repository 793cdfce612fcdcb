"""Statistics to which each insertion adds a choice of its own, whatever the object: inversions, the major index.

Putting n + 1 after s entries of a permutation adds n - s inversions. So each step multiplies the sum of q^inversions
by 1 + q + ... + q^n, and the sum is a product of such factors.

What it adds to the major index does depend on the permutation: it is the number d(s) of later descents, plus 1 at a
descent and plus s + 1 elsewhere. But the powers of q telescope. Their sum is a combination of q^d(s) and q^(s + d(s))
at the two ends, and what is left of the permutation there cancels.
"""

from collections.abc import Iterator
from dataclasses import replace

from verify.kernel.arithmetic import inverse
from verify.kernel.conditions import at_most, equal, negation, nonnegative
from verify.kernel.logic import Theorem
from verify.kernel.solver import eliminate
from verify.kernel.terms import ONE, ZERO, Atom, Term, number, polynomial, product, substitute, total
from verify.prover.insertion import pieces
from verify.prover.insertion.growth import Distribution, Earlier
from verify.prover.insertion.leibniz import settled
from verify.prover.insertion.membership import holds, truth_of
from verify.prover.insertion.runs import OBJECT, SIZE, Run, free_atoms, replaced
from verify.prover.power_series.equations import Equation, chained, combined, unchanged
from verify.prover.tactics.algebra import exact_quotient
from verify.prover.tactics.context import Context, GaveUp
from verify.prover.tactics.infer import law
from verify.prover.tactics.range_laws import telescope

LATEST_START = 3
NO_PRODUCT = "an insertion does not multiply the sum by a factor of its own"


def relative(context: Context, weight: Term, term: Term) -> Equation:
    """Each statistic of a larger object becomes the same of the smaller one, plus what the insertion adds."""
    found = []
    for base, atom in _statistics(term):
        changes = [(old, pieces.compared(context, atom - old)) for its, old in _statistics(weight) if its == base]
        if changes:
            old, change = min(changes, key=lambda pair: _size(pair[1].right))
            found.append(Equation(atom, old + change.right, change.theorem))
    return replaced(context, term, list({each.left: each for each in found}.values()))


def _size(term: Term) -> tuple[int, int]:
    return term.depth, len(free_atoms(term))


def _statistics(term: Term) -> list[tuple[Term, Atom]]:
    """Each with the base of which it is the exponent."""
    powers = (atom.parts for atom in term.atoms if atom.operation == "power")
    return [
        (base, atom)
        for base, exponent in powers
        for atom in exponent.atoms
        if atom.operation == "sum" and OBJECT in atom.variables
    ]


def _branches(context: Context, term: Term) -> Iterator[tuple[Context, Term]]:
    if (test := pieces.open_test(context, term)) is None:
        yield context, pieces.repeated(context, term, pieces.deciding).right
    else:
        for condition in (test, negation(test)):
            yield from _branches(context.assuming(condition), term)


def _telescoped(context: Context, run: Run) -> Equation:
    """The term in each case is geometric for as long as that case lasts."""
    inside, parts = context.assuming(run.scope), []
    for here, value in _branches(inside, run.body):
        before = substitute(value, {run.index: run.index - 1})
        if len(value.monomials) != 1:
            raise GaveUp(NO_PRODUCT)
        parts.append((before, pieces.repeated(here, value * inverse(before), pieces.deciding, pieces.aligning).right))
    ratios = sorted({ratio for _, ratio in parts})
    if any(ratio.variables or ratio == ONE or not all(atom.is_unit for atom in ratio.atoms) for ratio in ratios):
        raise GaveUp(NO_PRODUCT)
    scale = product(ratio - 1 for ratio in ratios)
    potential = total(before * ratio * exact_quotient(scale, ratio - 1) for before, ratio in parts)
    scaled, steps = scale * run.body, substitute(potential, {run.index: run.index + 1}) - potential
    each = replace(run, body=scaled).termwise(context, Equation(scaled, steps, settled(inside, scaled - steps)))
    ends = substitute(potential, {run.index: run.high + 1}) - substitute(potential, {run.index: run.low})
    if not holds(context, filled := at_most(run.low - 1, run.high)):
        raise pieces.Edge(filled)
    whole = chained(
        context, each, Equation(each.right, ends, context.use(telescope(run.index, potential, run.low, run.high)))
    )
    return combined(
        context, run.term, ends * inverse(scale), whole.times(inverse(scale)), _unit(context, scale, -run.term)
    )


def _unit(context: Context, divisor: Term, factor: Term) -> tuple[Term, Term, Theorem]:
    return factor, divisor * inverse(divisor) - 1, context.use(law("inverse", divisor))


def _over_slots(context: Context, weight: Term, run: Run) -> Equation:
    if (last := (run.high - run.low).whole) is not None:
        return relative(context, weight, run.term) if last >= 0 else unchanged(ZERO)
    try:
        each = relative(inside := context.assuming(run.scope), weight, run.body)
        for test in free_atoms(each.right):
            if pieces.places(test, run.index) and truth_of(inside, test) is None:
                raise pieces.Edge(test)
    except pieces.Edge as edge:
        middles = pieces.places(edge.condition, run.index)
        cuts = ((middle, cut) for middle in middles if (cut := pieces.cut_at(context, run, middle)))
        if (found := next(cuts, None)) is None:
            raise
        middle, cut = found
        parts = run.between(run.low, middle), run.between(middle + 1, run.high)
        done = [_over_slots(context, weight, part) for part in parts]
        return combined(
            context, run.term, total(part.right for part in done), cut.times(), *(part.times() for part in done)
        )
    return run.termwise(context, chained(inside, each, pieces.repeated(inside, each.right, pieces.deciding)))


def slot_by_slot(context: Context, weight: Term, slots: Term) -> Equation:
    """The sum over the insertions, in terms of the statistics of the object itself."""
    runs = pieces.sums_by_range(context, slots, lambda _: True)
    rest = slots - total(run.term for run in runs)
    done = [relative(context, weight, rest), *(_over_slots(context, weight, run) for run in runs)]
    return combined(context, slots, total(each.right for each in done), *(each.times() for each in done))


def added_up(context: Context, weight: Term, slots: Term) -> Equation:
    """The same, with no sum over the slots left."""
    whole = slot_by_slot(context, weight, slots)
    rest = [Run.of(context, atom) for atom in whole.right.atoms if atom.operation == "sum"]
    return chained(context, whole, replaced(context, whole.right, [_telescoped(context, part) for part in rest]))


def _factor(context: Context, weight: Term, slots: Term) -> Equation:
    """The same, as a multiple of the weight."""
    whole = added_up(context, weight, slots)
    units = inverse(weight)
    ratio = pieces.repeated(context, whole.right * units, pieces.deciding, pieces.in_runs, pieces.aligning)
    whole = combined(context, slots, ratio.right * weight, whole.times(), ratio.times(weight))
    free = polynomial((m, c) for m, c in ratio.right.ordered if not any(OBJECT in atom.variables for atom, _ in m))
    left = ratio.right - free
    inverses = [(atom, law("inverse", atom.parts[0])) for atom in left.atoms if atom.operation == "inverse"]
    if eliminate(left, [(atom, theorem.difference) for atom, theorem in inverses])[0] != ZERO:
        raise GaveUp(NO_PRODUCT)
    cancels = context.ring(left, removals=inverses)
    return combined(context, slots, free * weight, whole.times(), (weight, left, cancels))


def _recurrence(context: Context, sums: Distribution, way: int) -> tuple[int, Equation]:
    for least in range(1, LATEST_START + 1):
        try:
            return least, sums.step(
                sums.setting(context, least), way, lambda here, slots: _factor(here, sums.weight, slots)
            )
        except pieces.Edge as edge:
            if edge.condition.variables != {SIZE}:
                raise
    raise GaveUp(NO_PRODUCT)


def as_product(context: Context, sums: Distribution, way: int = 0) -> tuple[int, Equation]:
    """The least size from which it holds, and an equation between the sum at SIZE and a product."""
    if not all(atom.is_unit for atom in sums.weight.atoms):
        raise GaveUp(NO_PRODUCT)
    start, recurrence = _recurrence(context, sums, way)
    factor = exact_quotient(recurrence.right, sums.at(SIZE))
    j = context.fresh("j", factor, SIZE)
    run = Run(j, substitute(factor, {SIZE: j - 1}), ONE, SIZE, multiply=True)
    values = {
        size: sums.listed(context.only(map(nonnegative, sums.others)), size, way)
        for size in range(sums.first_size, start + 1)
    }
    least, early = start, {}
    while least > sums.first_size:
        goal = equal(values[least].right, run.at(number(least)) * values[least - 1].right)
        if (theorem := context.only(map(nonnegative, sums.others)).attempt(goal)) is None:
            break
        least -= 1
        early[least + 1] = theorem
    first = values[least]

    def value(size: Term) -> Term:
        return first.right * run.between(number(least + 1), size).term

    def step(here: Context, earlier: Earlier, size: int = least + 1) -> Theorem:
        longer = run.between(number(least + 1), SIZE).cut(SIZE - 1)
        one = _one_step(here, size)
        return combined(
            here, sums.at(SIZE), value(SIZE), one.times(), earlier({}).times(run.at(SIZE)), longer.times(-first.right)
        ).theorem

    def _one_step(here: Context, size: int) -> Equation:
        old, new = sums.at(SIZE), run.at(SIZE) * sums.at(SIZE - 1)
        if size > start:
            return recurrence.at(here, {SIZE: SIZE - 1})

        def listed(yes: Context) -> Theorem:
            fixed = replaced(yes, old - new, [Equation(SIZE, number(size), yes.conclude(equal(SIZE, size)))])
            weight = run.at(number(size))
            known = (1, values[size].right - weight * values[size - 1].right, early[size])
            return combined(
                yes, old, new, fixed.times(), values[size].times(), values[size - 1].times(-weight), known
            ).theorem

        return Equation(old, new, here.cases(at_most(SIZE, size), listed, lambda no: _one_step(no, size + 1).theorem))

    equation = sums.by_induction(context, least, value, first.theorem, step)
    context.search.noted(
        equation.theorem,
        ["Each object of size ", SIZE + 1, " comes from one of size ", SIZE, " by inserting the largest element."],
        ["The weights of the insertions into any object add up to its own weight times ", factor, "."],
    )
    return least, equation
