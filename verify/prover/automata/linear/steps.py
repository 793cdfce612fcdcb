"""Small steps of a derivation whose course is known in advance, so that nothing is searched for.

z3 takes a product for an unknown of its own. To get x f(n) = x g from f(n) = g, then, `if_zero(x f(n) - x g,
[(x, f(n) - g)])` gives the one equation with the other as its hypothesis, and `infer.follows` joins such lemmas up.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence

from verify.kernel.conditions import FALSE, TRUE, both, conjuncts, equal, implies, is_zero, leading, nonnegative
from verify.kernel.laws import scope
from verify.kernel.logic import Theorem, earlier
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Sort, Term, number, substitute, variable
from verify.prover.tactics import infer

_PLACE = variable("the factor", Sort.FORMULA)


def if_zero(term: Term, multiples: Iterable[tuple[Term, Term]]) -> Theorem:
    """The term is a sum of factors times other terms. So it is 0 if those are."""
    scaled = [
        (factor * (zero if is_zero(zero) is FALSE else number(leading(zero))), infer.specialize(is_zero(zero), ()))
        for factor, zero in multiples
        if ZERO not in (factor, zero)
    ]
    return infer.ring(term, scaled, ())


def exchanged(template: Term, places: Mapping[Atom, tuple[Term, Term]]) -> list[Theorem]:
    """The template is the same at the old values as at the new, if these are equal. No value holds a place."""
    lemmas, values = [], {place: old for place, (old, _) in places.items()}
    for place, (old, new) in places.items():
        del values[place]
        if old != new and place in template.variables:
            lemmas.append(infer.replace(place, substitute(template, values), old, new))
        values[place] = new
    return lemmas


def switched(factor: Term, switch: Term) -> list[Theorem]:
    """What the product is where the switch is 0, and where it is 1."""
    return [infer.replace(_PLACE, factor * _PLACE, switch, value) for value in (ZERO, ONE)]


def at(universal: Term, *values: Term) -> list[Theorem]:
    """The universal parts of a condition, at these values."""
    return [infer.specialize(part, values) for part in conjuncts(universal) if part.operation == "all"]


def everywhere(known: Sequence[Term], universal: Atom, index: Atom, lemmas: Sequence[Theorem]) -> Theorem:
    """A universal condition, from lemmas about the index."""
    return infer.generalize(index, infer.follows(known, universal.at(index), lemmas), ())


def in_each_term(
    known: Sequence[Term],
    family: str | None,
    index: Atom,
    bodies: tuple[Term, Term],
    rest: Sequence[Term],
    lemmas: Sequence[Theorem],
) -> Theorem:
    """Two sums over a family, or else over a range, are equal, since the lemmas show that their terms are."""
    binder = "over" if family else "sum"
    inside = scope(binder, family, index, rest)
    each = infer.generalize(index, infer.follows([*known, inside], equal(*bodies), lemmas), [inside])
    return infer.discharge(known, infer.termwise(binder, family, index, *bodies, rest), [each])


def by_induction(
    known: Sequence[Term],
    n: Atom,
    claim: Condition,
    lemmas: Callable[[Condition], Sequence[Theorem]],
    guard: Condition = TRUE,
) -> Theorem:
    """The claim for the natural n that meet the guard. The lemmas are made from the hypothesis on the earlier ones."""
    guards = [nonnegative(n), guard]
    assumed = earlier(implies(both(*guards), claim), [n], n)
    return infer.induct(guards, [n], n, infer.follows([*known, *guards, assumed], claim, lemmas(assumed)))
