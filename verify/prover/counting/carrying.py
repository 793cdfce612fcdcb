"""Takes a sum over a family to another by the premises: object by object, through a bijection, or by an equation.

Let the premises say that table(p) is an inversion sequence, that permutation(e) is a permutation, that the two maps
undo each other, and that the entries of table(p) add up to the inversions of p. The sum of q^sum(e) over the inversion
sequences is then that of q^sum(table(p)) over the permutations, whose terms are those of the sum of q^inversions(p).
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from verify.kernel import laws
from verify.kernel.arithmetic import inverse
from verify.kernel.conditions import as_condition, both, conjuncts, equal, is_zero, sequence
from verify.kernel.families import membership
from verify.kernel.logic import Theorem
from verify.kernel.terms import ZERO, Atom, Condition, Sort, Term, substitute, subterms, total, variable
from verify.prover.counting.matching import unified
from verify.prover.counting.weights import equal_weights
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import linear_in, replacing
from verify.prover.tactics.connectives import apply, for_each, termwise
from verify.prover.tactics.context import Context, GaveUp, Unproved

Equation = tuple[Term, Theorem]
"""A value for some atom, and the theorem that it is one."""


@dataclass(frozen=True)
class Side:
    """A sum over a family, with its weight in terms of one general member."""

    name: str
    sizes: Sequence[Term]
    weight: Term

    def has(self, member: Term) -> Condition:
        return membership(self.name, member, *self.sizes)


def _premises(context: Context) -> list[Theorem]:
    return [infer.premise(context.theory, at) for at in range(len(context.theory.premises))]


def _intricacy(term: Term) -> tuple[int, int]:
    atoms = subterms(term)
    return sum(atom.operation == "call" for atom in atoms), len(atoms)


def between_families(context: Context, goal: Condition) -> Theorem | None:
    """For an equation between two sums."""
    term = goal.parts[0] if goal.operation == "zero" and context.theory.premises else ZERO
    sums = sorted((atom for atom in term.atoms if atom.operation == "over"), key=_intricacy)
    factors = [(linear_in(term, atom) or (ZERO, ZERO))[0] for atom in sums]
    if len(sums) != 2 or term != total(factor * atom for factor, atom in zip(factors, sums, strict=True)):
        return None
    # A premise is found at once where its object has the name that it has there.
    named = sorted(v for each in _premises(context) for v in each.statement.variables if v.sort is Sort.SEQUENCE)
    if not named:
        return None
    index = context.fresh(str(max(named, key=named.count).label), goal, sort=Sort.SEQUENCE)
    first, second = (Side(str(x.label), x.parts[2:], c * x.at(index)) for c, x in zip(factors, sums, strict=True))
    for target, source in ((first, second), (second, first)):
        for there in _maps(context, index, source, target):
            for back in _maps(context, index, target, source):
                with suppress(GaveUp):
                    return _carried(context, term, index, (source, there), (target, back))
    if (first.name, first.sizes) != (second.name, second.sizes):
        raise GaveUp("the premises show no bijection between the two families that carries one weight to the other")
    theorem = _vanishing(context, index, first, first.weight + second.weight)
    return context.search.noted(theorem, ["The two sums agree term by term."])


def _maps(context: Context, index: Atom, source: Side, target: Side) -> Iterator[Term]:
    """Those of which a premise says that their values are members of the target."""
    i = variable("the position")
    for premise in _premises(context):
        given = sorted(premise.statement.variables, key=lambda each: each.sort)
        if [each.sort for each in given] != [Sort.INTEGER] * len(source.sizes) + [Sort.SEQUENCE]:
            continue
        for sizes in dict.fromkeys([tuple(source.sizes), tuple(source.sizes[::-1])]):
            theorem = infer.instance(premise, list(zip(given, (*sizes, index), strict=True)))
            if not {each for each in conjuncts(source.has(index)) if each.depth} <= theorem.hypotheses:
                continue
            stated = conjuncts(theorem.conclusion)
            # Each family says of its members that the entries outside some range are 0.
            bodies = (each.at(i) for each in stated if each.operation == "all" and each.parts[0].sort is Sort.INTEGER)
            for test in subterms(*bodies):
                if test.operation == "zero" and test.parts[0].sort is Sort.INTEGER and index in test.variables:
                    image = sequence(i, test.parts[0])
                    if all(each in stated for each in conjuncts(target.has(image)) if each.depth):
                        yield image


def _vanishing(context: Context, index: Atom, side: Side, weight: Term) -> Theorem:
    scope = side.has(index)
    each = for_each(context, index, scope, equal_weights(context.assuming(scope), weight))
    return apply(context, infer.termwise("over", side.name, index, weight, ZERO, side.sizes), each)


def _carried(context: Context, term: Term, index: Atom, *ends: tuple[Side, Term]) -> Theorem:
    (source, there), (target, _) = ends
    rule = infer.bijection(index, target.weight, [(side.name, side.sizes, image) for side, image in ends])
    trips = []
    for (start, image), (end, back) in (ends, ends[::-1]):
        inner = context.assuming(start.has(index))
        parts = end.has(image), equal(substitute(back, {index: image}), index)
        trips.append(for_each(context, index, start.has(index), inner.conclude(both(*parts), *map(inner.prove, parts))))
    weight = source.weight + substitute(target.weight, {index: there})
    theorem = context.conclude(is_zero(term), apply(context, rule, *trips), _vanishing(context, index, source, weight))
    return context.search.noted(theorem, ["The bijection of the premises takes each term of one sum to the other's."])


def by_known_sums(context: Context, goal: Condition) -> Theorem | None:
    """A sum over a family is replaced, wherever it stands, by something simpler that a premise equates with it."""
    if not context.theory.premises:
        return None
    for atom in subterms(goal):
        if atom.variables <= goal.variables and (equation := _simpler(context, atom)) is not None:
            return after(context, goal, atom, equation)
    return None


def after(context: Context, goal: Condition, atom: Atom, equation: Equation) -> Theorem:
    """The goal, from the same with the value for the atom."""
    new, change = _changed(context, goal, atom, equation)
    return context.conclude(goal, change, context.prove(as_condition(new)))


def _changed(context: Context, term: Term, atom: Atom, equation: Equation) -> Equation:
    value, theorem = equation
    place = context.fresh("a", term, value, sort=max(atom.sort, value.sort))
    pattern = replacing(term, {atom: place})
    if substitute(pattern, {place: atom}) != term:
        raise Unproved(equal(atom, value))
    return substitute(pattern, {place: value}), apply(context, infer.replace(place, pattern, atom, value), theorem)


def _is_sum(atom: Atom) -> bool:
    """Sums of integers over positions are left to the search among instances."""
    return atom.operation == "over" or (atom.operation == "sum" and atom.sort is Sort.FORMULA)


def _simpler(context: Context, atom: Atom) -> Equation | None:
    if _is_sum(atom) and (equation := next(_values(context, atom), None)):
        return equation
    if atom.operation not in ("series", "summable", "sum") or not any(map(_is_sum, atom.parts[1].atoms)):
        return None
    index = context.fresh("n", atom)
    body, inner = atom.at(index), context.assuming(laws.scope(atom.operation, None, index, atom.parts[2:]))
    found = next(((each, equation) for each in body.atoms if (equation := _simpler(inner, each))), None)
    if found is None:
        return None
    new, change = _changed(inner, body, *found)
    return atom.remade([index, new, *atom.parts[2:]]), termwise(context, atom, index, new, lambda _: change)


def _values(context: Context, atom: Atom) -> Iterator[Equation]:
    for premise in _premises(context):
        for old in premise.difference.atoms if premise.conclusion.operation == "zero" else ():
            if (old.operation, old.label) == (atom.operation, atom.label):
                sizes = unified(tuple(sorted(old.variables)), old.parts[2:], atom.parts[2:])
                theorem = premise if old is atom else infer.instance(premise, sorted(sizes))
                slope, rest = linear_in(theorem.difference, atom) or (ZERO, ZERO)
                simpler = all(_intricacy(each) < _intricacy(atom) for each in filter(_is_sum, rest.atoms))
                if slope.constant and simpler and all(x.depth or context.entails(x) for x in theorem.hypotheses):
                    value = -rest * inverse(slope)
                    yield value, context.conclude(equal(atom, value), context.use(theorem))
