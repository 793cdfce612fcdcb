"""What is known of a least element, a sum over all integers or a product, as facts for the search.

`min(S)` is least(a, a in S). For every example e in S it is in S and at most e, and that is a general fact like any
other. One example is always at hand: the witness of "S is not empty", if that is so.
"""

from collections.abc import Iterator, Sequence
from functools import partial

from verify.kernel.arithmetic import factorial, inverse, least
from verify.kernel.conditions import as_condition, at_most, both, conjuncts, entry, for_all, implies, negation
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, ZERO, Atom, Sort, Term, as_variable, monomial_term, number, product, subterms
from verify.prover.counting.facts import Facts
from verify.prover.counting.matching import General, solved
from verify.prover.tactics import infer
from verify.prover.tactics.context import Context


def object_sizes(context: Context) -> list[Atom]:
    """The integers that bound the positions of an object."""
    known = (fact for fact in context.known if fact.operation == "all" and fact not in context.inductions)
    return sorted({each for fact in known for each in fact.variables if each.sort is Sort.INTEGER})


def least_elements(facts: Facts, atom: Atom, level: int) -> None:
    if atom.operation != "least":
        return
    index, condition = as_variable(atom.parts[0]), as_condition(atom.parts[1])
    rising = [part.parts[0] for part in conjuncts(condition) if part.operation == "nonnegative"]
    bounds = [index - term for term in rising if term.sort is Sort.INTEGER and index not in (term - index).variables]
    own = sorted(each for each in atom.variables if each.sort is Sort.INTEGER and each not in facts.depths)
    of_entries = any(inner.operation == "entry" and index not in inner.variables for inner in subterms(condition))
    sizes = [-each for each in (of_entries and object_sizes(facts.context)) or own]
    nowhere = for_all(index, negation(condition))
    facts.watch(atom, level, nowhere)
    for low in bounds[:1] or [ZERO, *sizes]:

        def instance(values: Sequence[Term], low: Term = low) -> Theorem:
            theorem = infer.well_ordering(index, condition, low, values[0])
            if not bounds:
                return theorem
            below = infer.follows([condition], at_most(low, index), ())
            own = theorem.hypotheses - {for_all(index, implies(condition, at_most(low, index)))}
            return infer.discharge(sorted(own), theorem, [infer.generalize(index, below, [condition])])

        general = facts.generally(General((index,), condition, instance, level))
        if nowhere.operation == "all":
            facts.instantiate(general, {index: facts.witness(nowhere, level)}, atom, level)
        for example in (*_preimages(atom), *_proposed(facts, atom)):
            facts.later(atom, level, partial(facts.instantiate, general, {index: example}, atom, level))


def _proposed(facts: Facts, atom: Atom) -> list[Term]:
    """What the goal says that the least element is."""
    terms = (test.parts[0] for test, level in facts.levels.items() if level == 0 and test.operation == "zero")
    return [value for term in terms if atom in term.atoms and (value := solved(term, atom)) is not None]


def _preimages(atom: Atom) -> Iterator[Term]:
    """If an index is sought whose position in a word is given, the entry at that position is an example."""
    for test in conjuncts(atom.parts[1]):
        for inner in subterms(test) if test.operation == "zero" else ():
            if inner.operation == "least" and atom.parts[0] in inner.variables:
                words = (each for each in sorted(inner.variables) if each.sort is Sort.SEQUENCE)
                positions = [each for each in test.parts[0].atoms if each.variables <= atom.variables]
                yield from (entry(word, position) for word in words for position in positions)


def crossings(facts: Facts, atom: Atom, level: int) -> None:
    """Where a least element, or an example, is to have a running count reach a mark: the first point that does."""
    if atom.operation not in ("least", "all") or atom.parts[0].sort is not Sort.INTEGER:
        return
    index = as_variable(atom.parts[0])
    condition = as_condition(atom.parts[1]) if atom.operation == "least" else negation(atom.parts[1])
    for part in conjuncts(condition):
        sums = (
            [each for each in part.parts[0].atoms if each.operation == "sum"]
            if part.operation in ("zero", "nonnegative")
            else []
        )
        running = [each for each in sums if index in each.variables]
        if len(running) == 1 and all(index not in end.variables for end in running[0].parts[2:]):
            mark = solved(part.parts[0], running[0])
            if mark is not None and index not in mark.variables:
                facts.later(atom, level, partial(_cross, facts, atom, level, running[0], mark))


def _cross(facts: Facts, atom: Atom, level: int, count: Atom, mark: Term) -> None:
    index, (low, high) = as_variable(atom.parts[0]), count.parts[2:]
    reached = both(at_most(low - 1, index), at_most(mark, count))
    first = least(index, reached)
    assert isinstance(first, Atom)
    below = infer.generalize(index, infer.follows([reached], at_most(low - 1, index), ()), [reached])
    facts.leave(first)
    for example in (high, first - 1):
        theorem = infer.well_ordering(index, reached, low - 1, example)
        facts.use(atom, level, infer.discharge(sorted(theorem.hypotheses - {below.conclusion}), theorem, [below]))
    nowhere = atom if atom.operation == "all" else for_all(index, negation(atom.parts[1]))
    facts.use(atom, level, infer.specialize(nowhere, [first]))
    if atom.operation == "least":
        facts.use(atom, level, infer.well_ordering(index, atom.parts[1], low, first))


def totals(facts: Facts, atom: Atom, level: int) -> None:
    """A sum of integers to infinity is tried as empty, and to each n that bounds the positions of an object."""
    if atom.operation == "series" and atom.sort is Sort.INTEGER:
        index = facts.new_variable("i", 0)
        for high in (-ONE, *object_sizes(facts.context)[:2]):
            facts.use(atom, level, infer.finite_series(index, atom.at(index), high))


def products(facts: Facts, atom: Atom, level: int) -> None:
    """z3 takes a product of atoms for one unknown, so it is told what a choice among the factors makes of it."""
    if atom.operation == "binomial" and (k := atom.parts[1].whole) is not None and atom.sort is Sort.INTEGER:
        falling = product(atom.parts[0] - j for j in range(k))
        facts.use(atom, level, infer.law("integer valued", falling * inverse(factorial(number(k)))))
    if atom.operation == "factorial":
        facts.use(atom, level, infer.law("positive factorial", *atom.parts))
    if atom.operation in ("zero", "nonnegative"):
        expand_products(facts, atom, level, atom.parts[0])


def expand_products(facts: Facts, source: Atom, level: int, term: Term) -> None:
    for monomial, _ in term.ordered:
        chosen = next((each for each, e in monomial if each.operation == "if" and e == 1), None)
        if chosen is not None and len(monomial) > 1:
            place = facts.context.fresh("a", term, sort=chosen.sort)
            pattern = place * monomial_term(pair for pair in monomial if pair[0] is not chosen)
            for branch in chosen.parts[1:]:
                facts.use(source, level, infer.replace(place, pattern, chosen, branch))
