"""A sum over a family as a power of a derivation.

If the weights of the insertions into each object add up to D of its weight, then D takes each sum to the next, and the
sum at n is D^n of the first. D is that of a grammar in the claim, or else that of a `labelling` found for the weight.
For the leaves of increasing trees, the sum at n is D^n(a) for a -> ab, b -> ab, at a = x and b = 1.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

from verify.kernel.arithmetic import inverse, product_over
from verify.kernel.calculus import holds, substituted
from verify.kernel.conditions import as_condition, at_most, both, negation, nonnegative
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Term, number, substitute, subterms
from verify.prover.insertion import pieces
from verify.prover.insertion.cycles import by_cycles, reads_lengths
from verify.prover.insertion.growth import Distribution, Earlier
from verify.prover.insertion.labelling import SITES, Labelling, Sites, labelling
from verify.prover.insertion.leibniz import balanced
from verify.prover.insertion.lists import reads_entries
from verify.prover.insertion.mahonian import slot_by_slot
from verify.prover.insertion.partners import by_partners, cycles_beside, filter_apart, reads_partners
from verify.prover.insertion.quantifiers import without_quantifiers
from verify.prover.insertion.records import Records
from verify.prover.insertion.runs import SIZE, Run
from verify.prover.insertion.successions import labelled_gaps, one_greatest, reads_successions
from verify.prover.insertion.weights import NO_PRODUCT, SITE, Weight, over_all_sites
from verify.prover.power_series.equations import Equation, chained, combined, inside, stated, unchanged
from verify.prover.power_series.grammars import Derivation, derivation
from verify.prover.power_series.normal import TooEarly
from verify.prover.tactics import infer
from verify.prover.tactics.connectives import apply
from verify.prover.tactics.context import Context, GaveUp, Line

MOST_RULES_SHOWN = 6


def first_value(context: Context, sums: Distribution, size: int, way: int) -> Equation:
    bare = context.only(map(nonnegative, sums.others))
    listed = sums.listed(bare, size, way)
    listed = chained(bare, listed, without_quantifiers(bare, listed.right))
    return chained(bare, listed, pieces.simplified(bare, listed.right))


def as_power(
    context: Context,
    sums: Distribution,
    way: int,
    d: Derivation,
    least: int,
    found: Labelling | None = None,
    words: Sequence[Term] = (),
) -> Equation:
    """At each SIZE from the least on. The labelling is that from which the derivation comes, if any."""
    excess, before = (found.after_greatest, found.mirrored) if found else (ZERO, False)
    records = Records.of(sums.name, sums.weight)
    paired = (sums.name, way) == ("permutations", SITES["permutations"].way) and reads_partners(sums.weight)
    common = records.weight if records else cycles_beside(sums.weight)[0] if paired else ONE

    def each(here: Context, slots: Term) -> Equation:
        gathered, derived = unchanged(slots) if common == ONE else slot_by_slot(here, common, slots), d(sums.weight)
        if paired or not records:
            regrouped = by_partners(here, gathered.right) if paired else by_cycles(here, sums.weight, slots)
            gathered = chained(here, gathered, regrouped)
        once, factor = one_greatest(here, before) if excess != ZERO else unchanged(ONE), excess * sums.weight
        rest = (gathered.right - derived - factor * (once.left - once.right)) * inverse(common)
        return combined(
            here, slots, derived, gathered.times(), once.times(factor), (common, rest, balanced(here, rest))
        )

    return by_steps(context, sums, way, d, least, each, words)


def by_steps(
    context: Context,
    sums: Distribution,
    way: int,
    d: Derivation,
    least: int,
    each: pieces.Simplifier,
    words: Sequence[Term] = (),
) -> Equation:
    """The same, where `each` takes the sum over the insertions into an object to D of its weight.

    If D takes one of the words to the first sum, the power is of that word.
    """
    first = first_value(context, sums, least, way)
    word, ahead = next(((each, 1) for each in words if d(each) == first.right), (first.right, 0))

    def value(size: Term) -> Term:
        return d.power(size - least + ahead, word)

    def step(here: Context, earlier: Earlier) -> Theorem:
        unfolded = d.unfolded(here, SIZE - least + ahead, word)
        return chained(
            here, recurrence.at(here, {SIZE: SIZE - 1}), inside(here, d, earlier({})), unfolded.reversed
        ).theorem

    recurrence, bare = sums.step(sums.setting(context, least), way, each), context.only(map(nonnegative, sums.others))
    own = d.unfolded(bare, ZERO, word)
    own = chained(bare, d.unfolded(bare, ONE, word), inside(bare, d, own)) if ahead else own
    start = chained(bare, first, own.reversed)
    equation = sums.by_induction(context, least, value, start.theorem, step)
    line: Line = [
        "The weights of the insertions into an object add up to D of its weight. So ",
        (equation.left, equation.right),
        ".",
    ]
    context.search.noted(equation.theorem, line)
    return equation


def by_own_grammar(outer: Context, sums: Distribution) -> tuple[int, Equation]:
    """The least size from which it holds, and an equation between the sum at SIZE and a power of a derivation."""
    each = sums.inside(sums.setting(outer, sums.first_size))
    whole_weight = without_quantifiers(each, sums.weight)
    counted = filter_apart(each, whole_weight.right)
    if reads_lengths(counted.right) and any(atom.operation == "entry" for atom in subterms(counted.right)):
        raise GaveUp("a weight reads both the entries of a permutation and the lengths of its cycles")
    records = Records.of(sums.name, counted.right) or Records()
    if records.weight != ONE and not reads_successions(sums):
        raise GaveUp(NO_PRODUCT)
    gaps = reads_successions(sums)
    sites, least = (Sites(records.way), 1) if gaps else (SITES[sums.name], sums.first_size)
    context = sums.setting(outer, least)
    last, each = sites.width * SIZE - int(gaps), sums.inside(context)
    common, gain = (records.weight, ONE) if gaps or sums.name != "permutations" else cycles_beside(counted.right)
    local = counted.right * inverse(common)
    local_step = pieces.simplified(each, local) if gaps else over_all_sites(each, local, last)
    weight = Weight(local_step.right, last, sites.count_at(ZERO) if sites.first == 0 else ZERO)
    parts = weight.up_to(ZERO), weight.factor
    found = labelled_gaps(*parts, records) if gaps else labelling(each, sums, *parts).gaining(gain)
    with context.search.assured():
        labels = product_over(SITE, found.label, number(sites.first), last)
        labelled = replace(sums, weight=common * found.outer * labels)
        general = as_power(context, labelled, sites.way, derivation(context, list(found.rules.items())), least, found)
        start, label = (found.valued(x) for x in (found.outer, found.label))
        root = substitute(label, {SITE: ZERO}) if sites.first == 0 else ONE
        whole = Run(SITE, label, number(sites.first), last, multiply=True)
        links = [local_step, weight.as_product(each, start * root, label)]
        if sites.first == 0:
            cut = whole.cut(ZERO)
            links.append(combined(each, start * cut.right, start * cut.left, cut.times(-start)))
        same = chained(each, *links)
        same = combined(each, counted.left, common * same.right, counted.times(), same.times(common))
        same = chained(each, whole_weight, same)
        return least, _at_values(context, sums.termwise(context, lambda *_: same), general, found)


def for_labels(context: Context, rule: Theorem, prove: Callable[[Context, Condition], Theorem]) -> Theorem:
    """A homomorphism on a sum of labels. That it is defined on a label which is a call holds whatever the object."""

    def asks(condition: Term) -> bool:
        return any(atom.operation in ("admits", "regular") for atom in subterms(condition))

    def freed(here: Context, goal: Condition) -> Theorem:
        if not asks(goal):
            return here.prove(goal)
        match goal:
            case Atom("all", (bound, _)):
                index = here.fresh("k", goal, sort=bound.sort)
                return infer.generalize(index, freed(here, as_condition(goal.at(index))), ())
            case Atom("and", parts):
                return here.conclude(goal, *(freed(here, as_condition(part)) for part in parts))
            case Atom("not", (Atom("and", parts),)):
                inner = here.assuming(*(part for part in parts if not asks(part)))
                return here.conclude(goal, freed(inner, negation(both(*filter(asks, parts)))))
        return prove(here.only(()), goal)

    return apply(context, rule, *(freed(context, each) for each in sorted(rule.hypotheses) if asks(each)))


def _at_values(context: Context, plain: Equation, general: Equation, found: Labelling) -> Equation:
    """The first equation ends in what the second starts with, once the letters have their values."""
    if not found.values:
        return chained(context, plain, general)

    def valued(term: Term) -> Term:
        return substituted(term, *found.substitution)

    rule = for_labels(context, infer.homomorphism(general.left, *found.substitution), Context.prove)
    image = stated(context, plain.right, valued(general.left), rule)
    equation = chained(context, plain, image, inside(context, valued, general))
    rules = [piece for x, rule in list(found.rules.items())[:MOST_RULES_SHOWN] for piece in (", ", x, " → ", rule)][1:]
    values = [piece for pair in list(found.values.items())[:MOST_RULES_SHOWN] for piece in (", ", pair)][1:]
    more = " and more" * (len(found.rules) > MOST_RULES_SHOWN)
    context.search.noted(
        equation.theorem,
        [
            "In ",
            equation.left,
            ", label each vertex, block or entry by its type. An insertion follows the grammar ",
            *rules,
            f"{more}.",
        ],
        ["The labels multiply to the weight at ", *values, f"{more}."],
    )
    return equation


def of_small_size(context: Context, t: Atom, atom: Atom) -> Equation | None:
    """The source for a sum that has so few terms that they are written out."""
    if (sums := Distribution.of(atom)) is None or (size := atom.parts[2].whole) not in (0, 1):
        return None
    value = first_value(context, sums, size, 0)
    return None if value.right.depth else value.at(context, {})


def by_labels(context: Context, t: Atom, atom: Atom) -> Equation | None:
    """The source of generating series for a sum over one of the families in `SITES`."""
    if (sums := Distribution.of(atom)) is None or sums.name not in SITES:
        return None
    if reads_entries(sums.weight):
        return None
    if holds(atom, t):
        raise GaveUp("a weight holds the letter of the series")
    return at_size(context, *context.search.once(("own grammar", sums), lambda: by_own_grammar(context, sums)), atom)


def at_size(context: Context, least: int, general: Equation, atom: Atom) -> Equation:
    """From an equation for the sum at each SIZE from the least on."""
    if not context.entails(at_most(least, atom.parts[2])):
        raise TooEarly("the size of a family may be too small")
    return general.at(context, {SIZE: atom.parts[2]})
