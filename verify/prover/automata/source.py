"""Turns a sum over a family of words into a coefficient of a known series.

The sum of x^descents(p) over permutations(n - k) is first written with one variable N for the size. For that, an
automaton is found and proved once. The result is N! times the coefficient of t^N in 1 + G, where G' = (1 + G)(1 + x G).
"""

from collections.abc import Sequence

from verify.kernel.arithmetic import factorial
from verify.kernel.calculus import coefficient, holds
from verify.kernel.conditions import nonnegative
from verify.kernel.families import Unsupported, over
from verify.kernel.logic import Theorem
from verify.kernel.splitting import Spelling
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Term, substitute, variable
from verify.prover.automata import matrices
from verify.prover.automata.accumulators import POSITION, WORD, NotLocal, Weight
from verify.prover.automata.linear.products import Product, Reading
from verify.prover.automata.linear.sums import is_linear, spelling, summed
from verify.prover.automata.lumping import put_in
from verify.prover.automata.runs import Run
from verify.prover.automata.series import System
from verify.prover.automata.spellings import chosen
from verify.prover.automata.windows import Control
from verify.prover.power_series.equations import Equation, chained, proved
from verify.prover.power_series.normal import normal
from verify.prover.tactics.algebra import linear_in
from verify.prover.tactics.connectives import apply
from verify.prover.tactics.context import Context, GaveUp, Line
from verify.prover.tactics.infer import split

SIZE = variable("N.size")
MOST_SHOWN = 4
MOST_PRODUCTS = 10_000
"""In one equation. Beyond that, a filter or a factor is better taken apart into weights with fewer registers."""
SPLITS = {
    "permutations": "at its largest entry",
    "signed_permutations": "at its largest absolute value",
    "stirling_permutations": "at the copies of its least entry",
}


def by_automaton(context: Context, t: Atom, atom: Atom) -> Equation | None:
    if atom.operation != "over":
        return None
    name, terms = str(atom.label), [atom.at(WORD), *atom.parts[2:]]
    try:
        spelling(name, WORD, terms[1:])
    except Unsupported:
        return None
    if holds(atom, t):
        raise GaveUp("a weight holds the letter of the series")
    weight, *parameters = _with_one_size(name, atom, terms)
    general = context.search.once(
        ("by automaton", t, name, weight, *parameters), lambda: _solved(context, t, name, weight, parameters)
    )
    return general.at(context, {SIZE: atom.parts[2]} if parameters != terms[1:] else {})


def of_fixed_size(context: Context, goal: Condition) -> Theorem | None:
    """An equation between sums whose sizes are numbers, such as a first case. Each is a coefficient of its series."""
    sums = [atom for atom in goal.parts[0].atoms if atom.operation == "over"] if goal.operation == "zero" else []
    if not sums or any(atom.parts[2].whole is None for atom in sums):
        return None
    values = normal(context, goal.parts[0])
    return None if values.is_trivial else chained(context, values, proved(context, values.right, ZERO)).theorem


def _with_one_size(name: str, atom: Atom, terms: list[Term]) -> list[Term]:
    """The weight and the parameters with SIZE for the first of those, if it can take the place of some variable."""
    options = []
    for v in sorted(terms[1].variables) if SIZE not in atom.variables else ():
        slope, rest = linear_in(terms[1], v) or (ZERO, ZERO)
        if slope.whole in (1, -1):
            moved = [substitute(term, {v: (SIZE - rest) * slope}) for term in terms]
            if substitute(over(name, WORD, *moved), {SIZE: terms[1]}) is atom:
                options.append(moved)
    return min(options, key=lambda moved: len(moved[0].variables), default=terms)


def _solved(outer: Context, t: Atom, name: str, weight: Term, parameters: Sequence[Term]) -> Equation:
    context = outer.only(map(nonnegative, parameters))
    choice = chosen(context, name, weight, parameters)
    family = name, WORD, parameters, choice.classes, choice.rise
    spelt = spelling(*family)

    def found() -> tuple[Run, list[Theorem]]:
        run = Run(Control(Weight.of(context, spelt, weight)))
        copies = parameters[-1].whole or 1 if name == "stirling_permutations" else 1
        if run.automaton.registers > 1 and len(run.automaton.start) ** (2 * copies) > MOST_PRODUCTS:
            raise NotLocal("the equations for the automaton of a statistic are too large")
        with context.search.assured():
            return run, run.premises()

    run, premises = context.search.once(("run", name, weight, *parameters), found)
    with context.search.assured():
        automaton, system = run.automaton, System.of(context.only(()), t, spelt, run.automaton)
        system = system.reduced() if spelt.labelled else system
        values = system.solved(spelt.labelled)
        if is_linear(name, parameters):
            row = matrices.equations(spelt, t, automaton.steps, system.unknowns)[0].after(automaton.start)
            reading = Reading(Product(context.search, name, parameters, spelt, automaton), weight, run.row)
            theorem = summed(reading, choice.classes, t, [put_in(each, values) for each in row])
        else:
            theorem = split(
                family,
                weight,
                (POSITION, run.row),
                (automaton.start, [step.rows for step in automaton.steps.values()], automaton.end),
                (t, [[[put_in(each, values) for each in row] for row in matrix.rows] for matrix in system.unknowns]),
            )
        scale = factorial(parameters[0]) if spelt.labelled else ONE
        left, right = (
            over(name, WORD, weight, *parameters),
            scale * coefficient(t, parameters[0], put_in(system.whole, values)),
        )
        theorem = context.search.noted(
            apply(context, theorem, *premises, *choice.lemmas), *_account(name, spelt, system, left)
        )
    return Equation(left, right, theorem)


def _account(name: str, spelt: Spelling, system: System, whole: Term) -> list[Line]:
    needed = [f for f in system.sides if holds(system.whole, f)]
    for f in needed:
        needed += [g for g in system.sides if g not in needed and holds(system.sides[f], g)]
    states, sign = len(system.unknowns[0].rows), "' = " if spelt.labelled else " = "
    equations = [piece for f in needed[:MOST_SHOWN] for piece in (", ", f, sign, system.sides[f])][1:]
    more = f" and {len(needed) - MOST_SHOWN} more equations" * (len(needed) > MOST_SHOWN)
    place = SPLITS.get(name, "after its first entry" if spelt.rise == ZERO else "at its first return to height 0")
    kind = "exponential generating function" if spelt.labelled else "generating function"
    lines: list[Line] = [
        ["The weight in ", whole, f" is read by an automaton with {states} state{'s' * (states > 1)}."]
    ]
    found: list[str | Term] = [", where ", *equations, more] if needed else []
    return [
        *lines,
        [f"Each word splits {place}, so the {kind} is ", system.whole, *found, "."],
    ]
