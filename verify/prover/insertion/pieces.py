"""Cuts sums and products where an insertion has changed them, until what is left reads the smaller object alone.

Let q be p with n + 1 put in after s entries. The product of label(q[i], q[i + 1]) over 0..n+1 is cut at s. The part
before the cut is a product for p, and so is that after it once its index is shifted. Two factors stand in between:

    prod(label(p[i], p[i+1]) for i in 0..s-1) x y prod(label(p[i], p[i+1]) for i in s+1..n)

To compare this with the product for p, that one is then cut at the same places. A cut that may fall outside its range
raises `Edge`, and whoever binds the variables of that condition takes its two cases apart.
"""

from collections.abc import Callable, Iterator
from itertools import islice, permutations

from verify.kernel.conditions import FALSE, TRUE, as_condition, at_most, indicator, less
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Sort, Term, monomial_term, subterms, total
from verify.prover.insertion.membership import discharged, holds, leader_after_insertion, truth_of, verdict
from verify.prover.insertion.quantifiers import least_of_few
from verify.prover.insertion.runs import Run, free_atoms, replaced
from verify.prover.power_series.equations import Equation, chained, chosen, combined, unchanged
from verify.prover.tactics.algebra import linear_in
from verify.prover.tactics.context import Context, GaveUp

Simplifier = Callable[[Context, Term], Equation]
Step = Callable[[Context, Term], Equation | None]
RANGED = ("sum", "product")
MOST_STEPS = 80
REACH = 6
"""How far outside a range an end of another may lie, and still be taken for a place to cut it."""


class Edge(GaveUp):
    def __init__(self, condition: Condition) -> None:
        super().__init__("a range could not be cut where the new element goes in")
        self.condition = condition


def _innermost(context: Context, term: Term, change: Callable[[Atom], Equation | None]) -> Equation | None:
    """The changes of those atoms that hold no other which changes."""
    waiting: set[Atom] = set()
    found = []
    for atom in subterms(term):
        if any(inner in waiting for part in atom.parts for inner in part.atoms):
            waiting.add(atom)
        elif atom.variables <= term.variables and (equation := change(atom)) is not None:
            waiting.add(atom)
            found.append(equation)
    return replaced(context, term, found) if found else None


def _is_position(term: Term) -> bool:
    return term.sort is Sort.INTEGER and {atom.operation for atom in term.atoms} == {"variable"}


def _as_multiple(context: Context, atom: Atom) -> Equation:
    """So that the sum of i + 1 over the descents is that of i, plus their number."""
    test, value = as_condition(atom.parts[0]), atom.parts[1]

    def case(here: Context) -> Theorem:
        return chosen(here, atom - value * indicator(test)).theorem

    return Equation(atom, value * indicator(test), context.cases(test, case, case))


def labels_of(context: Context) -> dict[object, Callable[[Context, Atom], Equation | None]]:
    """For each function whose calls serve as labels, what rewrites a call, or a derivative or value of one."""
    return context.search.once("labels", dict)


def deciding(context: Context, term: Term) -> Equation | None:
    tests = {atom.parts[0] for atom in subterms(term) if atom.operation == "if"} - {TRUE, FALSE}
    labels = labels_of(context)

    def change(atom: Atom) -> Equation | None:
        if labels and atom.operation in ("call", "derivative", "substituted"):
            called = atom if atom.operation == "call" else atom.parts[atom.operation == "derivative"].atoms[0]
            return labels[called.label](context, atom) if called.label in labels else None
        if atom.operation == "around":
            return leader_after_insertion(context, atom)
        if atom.operation == "if" and atom.parts[2] == ZERO and _is_position(atom.parts[1]):
            return _as_multiple(context, atom)
        if atom.operation == "least":
            return least_of_few(context, atom)
        return verdict(context, atom) if atom in tests or atom.operation in ("zero", "nonnegative") else None

    return _innermost(context, term, change)


def steps(context: Context, term: Term, *kinds: Step) -> Iterator[Equation]:
    """Each is by the first kind that has one."""
    for _ in range(MOST_STEPS):
        if (step := next(filter(None, (kind(context, term) for kind in kinds)), None)) is None:
            return
        yield step
        term = step.right
    raise GaveUp("the sums and products do not come to rest")


def repeated(context: Context, term: Term, *kinds: Step) -> Equation:
    whole = unchanged(term)
    for step in steps(context, term, *kinds):
        whole = chained(context, whole, step)
    return whole


def simplified(context: Context, term: Term) -> Equation:
    return repeated(context, term, deciding, in_runs, _joining)


def compared(context: Context, term: Term) -> Equation:
    """For a difference of two statistics, which may be double sums."""
    return repeated(context, term, deciding, in_runs, aligning, _merging)


def cut_at(context: Context, run: Run, middle: Term) -> Equation | None:
    """None if a part would be empty."""
    if holds(context, less(middle, run.low)) or holds(context, at_most(run.high, middle)):
        return None
    for condition in (at_most(run.low - 1, middle), at_most(middle, run.high)):
        if not holds(context, condition):
            raise Edge(condition)
    return discharged(context, run.cut(middle))


def places(test: Atom, index: Atom) -> list[Term]:
    """The places after which a comparison of the index with something else turns."""
    comparison = test.operation in ("zero", "nonnegative") and test.parts[0].sort is Sort.INTEGER
    match linear_in(test.parts[0], index) if comparison else None:
        case slope, rest if slope.whole in (1, -1):
            root = -rest * slope
            return [root - 1, root] if test.operation == "zero" else [root - 1 if slope == ONE else root]
    return []


def _cut_for(context: Context, run: Run, tests: list[Atom]) -> Equation | None:
    middles = sorted({middle for test in tests for middle in places(test, run.index)}, key=_nearness)
    return next(filter(None, (cut_at(context, run, middle) for middle in middles)), None)


def _nearness(middle: Term) -> tuple[bool, int, Term]:
    """A cut with a small offset is the least likely to fall outside its range, so it is tried first."""
    return bool(middle.depth), abs(int(middle.monomials.get((), 0))), middle


def _turns(body: Term) -> Iterator[Atom]:
    """The tests by which an entry or a count of the larger object is chosen. Those that choose a label are left."""
    for atom in subterms(body):
        if atom.operation == "if" and atom.sort is Sort.INTEGER:
            for test in subterms(atom.parts[0]):
                if test.variables <= body.variables and (len(test.variables) > 1 or total(atom.parts[1:]).atoms):
                    yield test


def run_step(context: Context, run: Run, simplify: Simplifier) -> Equation | None:
    if holds(context, less(run.high, run.low)):
        return discharged(context, run.empty())
    inside = context.assuming(run.scope)
    each = repeated(inside, run.body, deciding)
    if (cut := _cut_for(context, run, list(_turns(each.right)))) is not None:
        return cut
    try:
        each = chained(inside, each, simplify(inside, each.right))
    except Edge as edge:
        if run.index not in edge.condition.variables:
            raise
        if (cut := _cut_for(context, run, [edge.condition])) is None:
            raise GaveUp(str(edge)) from None
        return cut
    if not each.is_trivial:
        return run.termwise(context, each)
    read = (part for atom in subterms(run.body) if atom.operation in ("entry", "cell") for part in atom.parts)
    offsets = [(part - run.index).whole for part in read if part.sort is Sort.INTEGER]
    least = min((offset for offset in offsets if offset is not None), default=0)
    return run.shifted(-least) if least else None


def in_runs(context: Context, term: Term) -> Equation | None:
    def change(atom: Atom) -> Equation | None:
        if atom.operation not in RANGED:
            return None
        key = "run", context.facts, atom
        return context.search.once(key, lambda: run_step(context, Run.of(context, atom), simplified))

    return _innermost(context, term, change)


def outermost(term: Term) -> list[Atom]:
    """The sums and products that stand in the term itself, or in an exponent."""
    exponents = [inner for atom in term.atoms if atom.operation == "power" for inner in atom.parts[1].atoms]
    return sorted({atom for atom in (*term.atoms, *exponents) if atom.operation in RANGED})


def aligning(context: Context, term: Term) -> Equation | None:
    present = outermost(term)

    def cuts(atom: Atom) -> Iterator[Equation]:
        run = Run.of(context, atom)
        alike = (other for other in present if (other.operation, other.depth) == (atom.operation, atom.depth))
        ends = {end for other in alike for end in (other.parts[2] - 1, other.parts[3])} - {run.low - 1, run.high}
        for end in sorted(ends, key=_nearness):
            if holds(context, at_most(run.low - REACH, end, run.high + REACH)):
                yield from filter(None, [cut_at(context, run, end)])

    found = [cut for atom in present for cut in islice(cuts(atom), 1)]
    return replaced(context, term, found) if found else None


def _joining(context: Context, term: Term) -> Equation | None:
    """In a test, two counts of the same thing over neighbouring ranges become one."""
    for test in (atom for atom in free_atoms(term) if atom.operation in ("zero", "nonnegative")):
        sums = [atom for atom in test.parts[0].atoms if atom.operation == "sum"]
        for first, second in permutations(sums, 2):
            if first.parts[1] == second.parts[1] and first.parts[3] + 1 == second.parts[2]:
                cut = Run.of(context, first).between(first.parts[2], second.parts[3]).cut(first.parts[3])
                return replaced(context, term, [Equation(second, cut.left - first, discharged(context, cut).theorem)])
    return None


def sums_by_range(context: Context, term: Term, wanted: Callable[[Atom], bool]) -> list[Run]:
    """The monomials that hold a wanted sum, gathered into one sum for each range."""
    index, bodies = context.fresh("k", term), dict[tuple[Term, Term], Term]()
    for monomial, c in term.ordered:
        sums = [atom for atom, e in monomial if e == 1 and atom.operation == "sum" and wanted(atom)]
        if sums:
            atom = max(sums, key=lambda each: (each.sort, each.depth))
            body = monomial_term((pair for pair in monomial if pair[0] is not atom), c) * atom.at(index)
            ends = atom.parts[2], atom.parts[3]
            bodies[ends] = body + bodies.get(ends, 0)
    return [Run(index, body, *ends) for ends, body in bodies.items()]


def _merging(context: Context, term: Term) -> Equation | None:
    for run in sums_by_range(context, term, lambda atom: atom.depth > 1):
        if (step := run_step(context, run, compared)) is not None:
            return combined(context, term, term - step.left + step.right, step.times())
    return None


def open_test(context: Context, term: Term) -> Condition | None:
    """The condition of some choice that is still to be made."""
    tests = (as_condition(atom.parts[0]) for atom in free_atoms(term) if atom.operation == "if")
    return next((test for test in tests if truth_of(context, test) is None), None)
