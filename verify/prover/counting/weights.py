"""Shows that a product of labels is a monomial, by counting each letter.

The product over i of (x if p[i] < p[i + 1] else y) is x to the number of rises, times y to the number of the others.
What is left is an equation between counts for each letter.
"""

from collections.abc import Iterator, Sequence
from functools import partial

from verify.kernel.arithmetic import power, sum_over
from verify.kernel.conditions import as_condition, choice, equal, is_zero
from verify.kernel.logic import Theorem
from verify.kernel.terms import Atom, Condition, Sort, Term, monomial_term, product
from verify.prover.counting.tactic import is_about_objects
from verify.prover.tactics import infer, range_laws
from verify.prover.tactics.algebra import replacing
from verify.prover.tactics.connectives import termwise
from verify.prover.tactics.context import Context
from verify.prover.tactics.signs import exponent_of


def _is_monomial(term: Term, letters: Sequence[Atom]) -> bool:
    return len(term.monomials) == 1 and term == _monomial(letters, [exponent_of(term, x) for x in letters])


def _monomial(letters: Sequence[Atom], exponents: Sequence[Term]) -> Term:
    return product(power(x, e) for x, e in zip(letters, exponents, strict=True))


def _labels(term: Term) -> Iterator[Term]:
    if isinstance(term, Atom) and term.operation == "if":
        yield from (label for branch in term.parts[1:] for label in _labels(branch))
    else:
        yield term


def _exponent(term: Term, x: Atom) -> Term:
    if isinstance(term, Atom) and term.operation == "if":
        return choice(term.parts[0], _exponent(term.parts[1], x), _exponent(term.parts[2], x))
    return exponent_of(term, x)


def _changes(context: Context, letters: Sequence[Atom], old: Sequence[Term], new: Sequence[Term]) -> Iterator[Theorem]:
    """From one monomial to the other, an exponent at a time."""
    place = context.fresh("e", *old, *new)
    for at in range(len(letters)):
        yield infer.replace(place, _monomial(letters, [*new[:at], place, *old[at + 1 :]]), old[at], new[at])


def equal_weights(context: Context, term: Term) -> Theorem:
    """That the term is 0. Two monomials that are to cancel are compared by their exponents."""
    letters, goal = sorted(x for x in term.letters if x.operation == "letter"), is_zero(term)
    if chosen := next((atom for atom in term.atoms if atom.operation == "if" and atom.sort is Sort.FORMULA), None):

        def branch(value: Term, here: Context) -> Theorem:
            return here.conclude(goal, equal_weights(here, replacing(term, {chosen: value})))

        test, then, otherwise = chosen.parts
        return context.cases(as_condition(test), partial(branch, then), partial(branch, otherwise))
    sides = [monomial_term(monomial) for monomial, _ in term.ordered]
    if len(sides) != 2 or not letters or not all(_is_monomial(side, letters) for side in sides):
        return context.prove(goal)
    old, new = ([exponent_of(side, x) for x in letters] for side in sides)
    exponents = (context.prove(equal(*pair)) for pair in zip(old, new, strict=True))
    return context.conclude(goal, *exponents, *_changes(context, letters, old, new))


def _in_turn(context: Context, goals: Sequence[Condition]) -> Iterator[Theorem]:
    """Each with those before it assumed: the last letter stands wherever the others do not."""
    for at, goal in enumerate(goals):
        yield context.assuming(*goals[:at]).prove(goal)


def product_of_labels(context: Context, goal: Condition) -> Theorem | None:
    products = [atom for atom in goal.parts[0].atoms if atom.operation == "product"] if goal.operation == "zero" else []
    if len(products) != 1 or not is_about_objects(*products):
        return None
    (whole,), (term,) = products, goal.parts
    other = whole - term if whole not in (whole - term).atoms else whole + term
    index, letters = context.fresh("i", goal), sorted(x for x in term.letters if x.operation == "letter")
    body, (low, high) = whole.at(index), whole.parts[2:]
    if not all(_is_monomial(each, letters) for each in (other, *_labels(body))):
        return None
    each, wanted = [_exponent(body, x) for x in letters], [exponent_of(other, x) for x in letters]
    factor, counts = _monomial(letters, each), [sum_over(index, e, low, high) for e in each]
    labels = ([exponent_of(label, x) for x in letters] for label in _labels(body))
    steps = [step for label in labels for step in _changes(context, letters, each, label)]
    lemmas = [
        termwise(context, whole, index, factor, lambda inner: inner.conclude(equal(body, factor), *steps)),
        range_laws.exponents(index, list(zip(letters, each, strict=True)), low, high),
        *_in_turn(context, [equal(count, e) for count, e in zip(counts, wanted, strict=True)]),
        *_changes(context, letters, counts, wanted),
    ]
    return context.search.noted(context.conclude(goal, *lemmas), ["Count the positions that carry each letter."])
