"""Decides conditions on an object, with what its membership of a family says of the entries that they read.

In a permutation p of n, the test p[s] < n + 1 is true, by the hypothesis on every entry taken at s.
"""

from collections.abc import Iterator, Sequence

from verify.kernel.conditions import FALSE, TRUE, at_most, both, choice, equal, negation, nonnegative
from verify.kernel.families import around
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Sort, Term
from verify.prover.insertion.runs import Run, free_atoms
from verify.prover.power_series.equations import Equation
from verify.prover.tactics import infer
from verify.prover.tactics.connectives import apply, for_each
from verify.prover.tactics.context import Context
from verify.prover.tactics.infer import least_in_cycle

Reading = tuple[Term, ...]
"""Values for the variables of a general fact."""


def _readings(atom: Atom) -> Iterator[Reading]:
    match atom:
        case Atom("cell", (row, column)):
            yield (column,) if row.whole == 0 else (row, column)
        case Atom("entry", (_, position)) if not any(part.operation == "cell" for part in position.atoms):
            yield (position,)
        case Atom("sum"):
            yield from ((each,) for each in (ZERO, *sorted(atom.variables)) if each.sort is Sort.INTEGER)


def _quantifiers(fact: Term) -> int:
    general = isinstance(fact, Atom) and fact.operation == "all" and fact.parts[0].sort is Sort.INTEGER
    return 1 + _quantifiers(fact.parts[1]) if isinstance(fact, Atom) and general else 0


def count_is_natural(context: Context, atom: Atom) -> Theorem | None:
    """For a sum whose terms are plainly not negative."""
    bare = Context(context.search)
    run = Run.of(bare, atom)
    inside = bare.assuming(run.scope)
    if not inside.entails(nonnegative(run.body)):
        return None
    each = for_each(bare, run.index, run.scope, inside.conclude(nonnegative(run.body)))
    return apply(bare, infer.nonnegative_terms("sum", None, run.index, run.body, (run.low, run.high)), each)


def _about(context: Context, term: Term, general: tuple[Condition, ...]) -> list[Theorem]:
    once, found = context.search.once, []
    for atom in free_atoms(term):
        for values in _readings(atom):
            for fact in (fact for fact in general if _quantifiers(fact) == len(values)):
                found.append(once(("specialized", fact, values), lambda: infer.specialize(fact, values)))  # noqa: B023
        match atom:
            case Atom("around", (Atom("variable") as smaller, element, position)) if position == ONE:
                sizes = {each for fact in general if smaller in fact.variables for each in fact.variables - {smaller}}
                found += [
                    least_in_cycle(smaller, size, True, ONE, element)
                    for size in sorted(sizes)
                    if size.sort is Sort.INTEGER
                ]
        if atom.operation == "sum" and atom.sort is Sort.INTEGER:
            found += filter(None, [once(("natural", atom), lambda: count_is_natural(context, atom))])  # noqa: B023
    return found


def lemmas_for(context: Context, condition: Condition) -> list[Theorem]:
    """For the entries that the condition reads, or that a known condition without a quantifier does."""
    bounds = (fact.parts[0] for fact in context.known if fact.operation == "nonnegative")
    read = condition.variables.union(*(b.variables for b in bounds if not condition.variables.isdisjoint(b.atoms)))
    if all(each.sort is Sort.INTEGER for each in read):
        return []
    general = tuple(fact for fact in context.known if fact.operation == "all" and fact not in context.inductions)
    found: dict[Theorem, None] = {}
    for term in (condition, *(fact for fact in context.known if fact.operation != "all")):
        found |= dict.fromkeys(context.search.once(("about", term, general), lambda: _about(context, term, general)))  # noqa: B023
    return list(found)


def about_pairs(context: Context, pairs: Sequence[Sequence[Term]]) -> list[Theorem]:
    """What is known of the entries at each two positions, such as that they differ."""
    general = [fact for fact in context.known if _quantifiers(fact) == 2 and fact not in context.inductions]
    return [infer.specialize(fact, pair) for fact in general for pair in pairs]


def contradiction(context: Context) -> Theorem | None:
    """With what is known of each two entries that are compared, as well."""
    ground = [fact for fact in context.known if fact.operation != "all"]
    tests = (atom.parts[0] for fact in ground for atom in free_atoms(fact) if atom.operation in ("zero", "nonnegative"))
    pairs = [
        [atom.parts[1] for atom in test.atoms]
        for test in tests
        if [atom.operation for atom in test.atoms] == ["entry"] * 2
    ]
    lemmas = [*lemmas_for(context, both(*ground)), *about_pairs(context, pairs)]
    return context.conclude(FALSE, *lemmas) if context.entails(FALSE, lemmas) else None


def holds(context: Context, condition: Condition) -> bool:
    return context.entails(condition, lemmas_for(context, condition))


def shown(context: Context, condition: Condition) -> Theorem:
    return context.conclude(condition, *lemmas_for(context, condition))


def discharged(context: Context, equation: Equation) -> Equation:
    """With its hypotheses shown in that way."""
    missing = sorted(equation.theorem.hypotheses - context.facts)
    lemmas = dict.fromkeys(lemma for each in missing for lemma in lemmas_for(context, each))
    theorem = infer.discharge(context.known, equation.theorem, list(lemmas))
    return Equation(equation.left, equation.right, theorem)


def truth_of(context: Context, condition: Condition) -> bool | None:
    found = verdict(context, condition)
    return None if found is None else found.right is TRUE


def verdict(context: Context, condition: Condition) -> Equation | None:
    """The same tests come up in case after case. So a verdict is kept, and serves wherever no less is known."""
    earlier: list[tuple[frozenset[Condition], Equation | None]] = context.search.once(("verdicts", condition), list)
    for facts, found in earlier:
        if facts <= context.facts if found else context.facts <= facts:
            return found
    lemmas, found = lemmas_for(context, condition), None
    likely = next((each.right is TRUE for _, each in reversed(earlier) if each), condition.operation == "nonnegative")
    for truth in (likely, not likely):
        if context.entails(goal := condition if truth else negation(condition), lemmas):
            found = Equation(condition, TRUE if truth else FALSE, context.conclude(goal, *lemmas))
            break
    earlier.append((context.facts, found))
    return found


def leader_after_insertion(context: Context, atom: Atom) -> Equation | None:
    """The least element of a cycle, in a permutation that has just grown, in terms of the smaller one."""
    grown, element, position = atom.parts
    smaller = [each for each in grown.variables if each.sort is Sort.SEQUENCE]
    if not isinstance(grown, Atom) or grown.operation != "sequence" or position != ONE or len(smaller) != 1:
        return None
    slots = [each.parts[1] for each in free_atoms(grown) if each.operation == "entry"]
    sizes = sorted(each for each in grown.variables if each.sort is Sort.INTEGER)
    for size in sizes:
        law = least_in_cycle(smaller[0], size, not slots, slots[0] if slots else ONE, element)
        new = around(smaller[0], slots[0], ONE) if slots else size + 1
        value = choice(at_most(element, size), around(smaller[0], element, ONE), new)
        lemmas = [law, *lemmas_for(context, nonnegative(element))] if smaller[0] in element.variables else [law]
        if context.entails(equal(atom, value), lemmas):
            return Equation(atom, value, context.conclude(equal(atom, value), *lemmas))
    return None
