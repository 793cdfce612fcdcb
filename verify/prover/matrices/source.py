"""The source of generating series for records that an automaton reads, and for lists that one does.

With the `labels` of the automaton, the insertions into an object add up to the derivative of its label. So the sum of
the labels at the size n + 1 is the derivative of that at n, and the weights are its value at t = 0. For permutations
the sum is therefore (n - 1)! times the coefficient of t^(n - 1) in the label f of one entry. A list partition has the
labels of its lists, and one more series Z with Z' = f Z, which makes new lists. Its sum is n! times a coefficient of Z.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from verify.kernel import families, insertion, series
from verify.kernel.arithmetic import factorial
from verify.kernel.calculus import coefficient, derivative, holds
from verify.kernel.conditions import at_most, choice, entry, equal, less, negation, nonnegative, sequence
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Sort, Term, substitute, subterms, variable
from verify.prover.automata.accumulators import WORD, NotLocal
from verify.prover.insertion import lists, pieces
from verify.prover.insertion.growth import Distribution
from verify.prover.insertion.leibniz import balanced
from verify.prover.insertion.lists import SLOT
from verify.prover.insertion.powers import at_size, by_steps, for_labels
from verify.prover.insertion.quantifiers import without_quantifiers
from verify.prover.insertion.runs import OBJECT, SIZE, Run, with_atoms
from verify.prover.insertion.weights import NO_PRODUCT, SITE, Weight, over_all_sites
from verify.prover.matrices.labels import LENGTH, Labels, Word
from verify.prover.matrices.patterns import Patterns
from verify.prover.matrices.products import INDEX
from verify.prover.matrices.rivals import Rivals, are_greater
from verify.prover.power_series.equations import Equation, chained, combined, inside, put, stated
from verify.prover.power_series.grammars import Derivation, derivation
from verify.prover.power_series.normal import normal
from verify.prover.tactics import infer
from verify.prover.tactics.connectives import Induction
from verify.prover.tactics.context import Context, GaveUp, Line
from verify.prover.tactics.infer import law

BY_GREATEST, BY_LEAST = 0, 3
"""The ways in which permutations grow by a new extreme entry."""
_LIST: Word = {WORD: sequence(INDEX, entry(OBJECT, families.cell(SITE, INDEX))), LENGTH: lists.LENGTH}
_FILLED = less(0, lists.LENGTH)
_ORDER, _POWER, _SERIES = variable("m.Taylor"), variable("k.Taylor"), variable("f.Taylor", Sort.FORMULA)


def by_matrices(context: Context, t: Atom, atom: Atom) -> Equation | None:
    if (sums := Distribution.of(atom, ("permutations", lists.NAME))) is None or holds(atom, t):
        return None
    find = _of_lists if sums.name == lists.NAME else _of_permutations
    found = context.search.once(("by matrices", t, sums), partial(find, context, t, sums))
    return None if found is None else at_size(context, *found, atom)


def _grown(name: str, way: int, word: Word, slots: Word) -> Word:
    given = {**families.values(name, OBJECT, SIZE), **slots}
    larger = substitute(sequence(families.i, insertion.GROWTHS[name][way][0].entry), given)
    return {place: substitute(value, {OBJECT: larger, SIZE: SIZE + 1}) for place, value in word.items()}


def _of_permutations(outer: Context, t: Atom, sums: Distribution) -> tuple[int, Equation] | None:
    if sums.weight.depth < 2 or any(atom.operation == "around" for atom in subterms(sums.weight)):
        return None
    context, rivals = sums.setting(outer, 1), Rivals()
    each = sums.inside(context)
    plain = without_quantifiers(each, sums.weight)
    plain = chained(each, plain, rivals.unified(each, plain.right))
    if len(senses := set(map(are_greater, rivals.found.values()))) != 1:
        return None
    word, way = {WORD: OBJECT, LENGTH: SIZE}, BY_LEAST if senses.pop() else BY_GREATEST
    weight, *counts = (substitute(term, {OBJECT: WORD, SIZE: LENGTH}) for term in (plain.right, *rivals.found.values()))
    labels = Labels(context, t, weight, counts, in_sets=False)
    labelled, grown = replace(sums, weight=labels.label(word)), _grown(sums.name, way, word, {insertion.s: SLOT})
    with context.search.assured():
        same = Equation(plain.right, coefficient(t, ZERO, labelled.weight), labels.weighs(each, word))
        constant, d = sums.termwise(context, lambda *_: chained(each, plain, same)), derivation(context, [(t, ONE)])
        power = by_steps(context, labelled, way, d, 1, lambda here, _: labels.over_slots(here, word, grown))
        single = labels.of_single(context, power.right.atoms[0].parts[1].atoms[0])
        power = chained(context, power, inside(context, partial(d.power, SIZE - 1), single))
        return 1, _as_coefficient(context, t, d, constant, power)


def _of_lists(outer: Context, t: Atom, sums: Distribution) -> tuple[int, Equation] | None:
    if not lists.reads_entries(sums.weight):
        return None
    context, rivals = sums.setting(outer, 0), Rivals()
    each = sums.inside(context)
    plain = without_quantifiers(each, sums.weight)
    plain = chained(each, plain, over_all_sites(each, plain.right, SIZE))
    weight = Weight(plain.right, SIZE)
    start, sites = weight.up_to(ZERO), Run(SITE, weight.factor, ONE, SIZE, multiply=True)
    here = each.assuming(sites.scope, _FILLED)
    own = pieces.repeated(here, sites.body, pieces.deciding)
    own = chained(here, own, rivals.unified(here, own.right))
    factor, *counts = map(_of_one_list, (own.right, *rivals.found.values()))
    if (start.variables | factor.variables) & {OBJECT, SIZE, SITE}:
        raise GaveUp(NO_PRODUCT)
    labels = _for_lists(context, t, factor, counts)
    label = labels.label(_LIST)
    labelled = replace(sums, weight=start * labels.whole * replace(sites, body=choice(_FILLED, label, ONE)).term)
    with context.search.assured():
        empty = pieces.simplified(each.assuming(sites.scope, negation(_FILLED)), sites.body)
        value, lemmas = choice(_FILLED, coefficient(t, ZERO, label), ONE), (own.theorem, empty.theorem)
        same = each.assuming(sites.scope).conclude(equal(sites.body, value), *lemmas, labels.weighs(here, _LIST))
        constants = sites.termwise(each, Equation(sites.body, value, same))
        plain = chained(each, plain, weight.as_product(each, start, sites.body))
        plain = combined(each, plain.left, start * constants.right, plain.times(), constants.times(start))
        constant = chained(context, sums.termwise(context, lambda *_: plain), _at_zero(context, labels, labelled))
        d = derivation(context, [(t, ONE)])
        power = by_steps(context, labelled, 0, d, 0, partial(_over_insertions, labels, labelled.weight))
        return 0, _as_coefficient(context, t, d, constant, power)


def _for_lists(context: Context, t: Atom, factor: Term, counts: Sequence[Term]) -> Labels | Patterns:
    """The lists grow by a greatest entry, which leaves only the minima among the records as they are."""
    if not any(are_greater(each.atoms[0]) for each in counts):
        with suppress(NotLocal):
            return Labels(context, t, factor, counts, in_sets=True)
    return Patterns(context, t, factor)


def _at_zero(context: Context, labels: Labels | Patterns, labelled: Distribution) -> Equation:
    """From the sum with the constant term of each list's label to the constant term of the sum."""
    t, whole = labels.t, labelled.at(SIZE)

    def is_regular(here: Context, goal: Condition) -> Theorem:
        if (label := goal.parts[1].atoms[0]).operation != "call":
            return here.prove(goal)
        return here.conclude(goal, labels.regular(label))

    image, theorem = series.Homomorphism(t).image(whole), for_labels(context, infer.homomorphism(whole, t), is_regular)
    rule = stated(context, coefficient(t, ZERO, whole), image, theorem)
    unknowns = (coefficient(t, ZERO, atom) for atom in labels.whole.atoms)
    return chained(context, rule, put(context, image, (normal(context, first) for first in unknowns))).reversed


def _over_insertions(labels: Labels | Patterns, weight: Term, context: Context, slots: Term) -> Equation:
    """A new entry goes into some list, or makes one of its own, which the derivative of Z stands for."""
    grown = _grown(lists.NAME, 0, _LIST, {insertion.s: SITE, insertion.t: SLOT})
    step = lists.by_lists(partial(labels.over_slots, word=_LIST, grown=grown), context, slots)
    for alone in [atom for atom in step.right.atoms if atom.operation == "product"]:
        cut = pieces.simplified(context, alone)
        singles = [labels.of_single(context, atom) for atom in cut.right.atoms if atom.operation == "call"]
        cut = chained(context, cut, put(context, cut.right, singles))
        step = chained(context, step, put(context, step.right, [cut]))
    whole = derivative(labels.t, weight)
    slope = put(context, whole, (normal(context, derivative(labels.t, atom)) for atom in labels.whole.atoms))
    same = Equation(step.right, slope.right, balanced(context, step.right - slope.right))
    return chained(context, step, same, slope.reversed)


def _of_one_list(term: Term) -> Term:
    """With WORD and LENGTH for the list of SITE."""
    term = with_atoms(term, {lists.LENGTH: LENGTH})
    cells = (atom for atom in subterms(term) if atom.operation == "cell" and atom.parts[0] is SITE)
    return with_atoms(term, {entry(OBJECT, cell): entry(WORD, cell.parts[1]) for cell in cells})


def _as_coefficient(context: Context, t: Atom, d: Derivation, constant: Equation, power: Equation) -> Equation:
    """The sum is the constant term of that of the labels, and that is a derivative of a series."""
    order, whole = power.right.atoms[0].parts
    taylor = context.search.once(("Taylor", t), partial(_taylor, context, t, d))
    last = taylor.at(context, {_ORDER: order, _POWER: ZERO, _SERIES: whole})
    equation = chained(context, constant, inside(context, partial(coefficient, t, ZERO), power), last)
    line: Line = [
        "Label each step of a word with a matrix of series, which starts at that of an automaton for the weight. An "
        "insertion splits one step into two, and the derivative of its matrix is the product of theirs. So ",
        (equation.left, equation.right),
        ".",
    ]
    context.search.noted(equation.theorem, line)
    return equation


def _taylor(outer: Context, t: Atom, d: Derivation) -> Equation:
    """The coefficients of a derivative of any order."""
    m, k, f = _ORDER, _POWER, _SERIES
    left, right = factorial(k) * coefficient(t, k, d.power(m, f)), factorial(m + k) * coefficient(t, m + k, f)
    induction = Induction.start(outer.only([nonnegative(m), nonnegative(k)]), equal(left, right), [m, k], m)

    def case(here: Context) -> Theorem:
        lower = inside(here, lambda each: factorial(k) * coefficient(t, k, each), d.unfolded(here, m, f))
        next_one = coefficient(t, k + 1, d.power(m - 1, f))
        lemmas = [lower.theorem, induction.at({m: m - 1, k: k + 1}), infer.replace(m, right, m, ZERO)]
        step = Equation(factorial(k + 1), (k + 1) * factorial(k), here.use(law("factorial", k + 1)))
        return here.conclude(equal(left, right), *lemmas, inside(here, lambda each: each * next_one, step).theorem)

    return Equation(left, right, induction.finish(induction.context.cases(at_most(1, m), case, case)))
