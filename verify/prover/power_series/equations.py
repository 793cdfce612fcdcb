"""Equations that remember their sides, and the algebra of quotients and square roots."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from verify.kernel import Rejected
from verify.kernel.conditions import as_condition, equal, is_zero
from verify.kernel.logic import Theorem
from verify.kernel.solver import eliminate
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Sort, Term, fresh, mapped, separated, substitute, total
from verify.prover.induction.identities import by_rewriting
from verify.prover.tactics import infer
from verify.prover.tactics.context import Context, Unproved
from verify.prover.tactics.infer import law
from verify.prover.tactics.rewriting import Fractions, by_theorem

Multiple = tuple[Term | int, Term, Theorem]
_TRIVIAL = infer.ring(ZERO, (), ())


@dataclass(frozen=True)
class Equation:
    """The theorem concludes that the sides are equal."""

    left: Term
    right: Term
    theorem: Theorem

    def times(self, factor: Term | int = 1) -> Multiple:
        return factor, self.left - self.right, self.theorem

    @property
    def reversed(self) -> "Equation":
        return Equation(self.right, self.left, self.theorem)

    @property
    def is_trivial(self) -> bool:
        return self.left == self.right

    def at(self, context: Context, values: Mapping[Atom, Term]) -> "Equation":
        theorem = context.use(infer.instance(self.theorem, list(values.items())))
        return Equation(substitute(self.left, values), substitute(self.right, values), theorem)


def unchanged(term: Term) -> Equation:
    return Equation(term, term, _TRIVIAL)


def part_of(context: Context, goal: Condition, theorem: Theorem) -> Theorem:
    """One of the conclusions of a theorem, whose hypotheses are proved."""
    return context.conclude(goal, context.use(theorem))


def stated(context: Context, left: Term, right: Term, theorem: Theorem) -> Equation:
    return Equation(left, right, part_of(context, equal(left, right), theorem))


def proved(context: Context, left: Term, right: Term) -> Equation:
    return unchanged(left) if left == right else Equation(left, right, context.prove(equal(left, right)))


def rewritten(context: Context, left: Term, right: Term) -> Equation:
    """By the laws of factorials, binomials and powers."""
    if left == right:
        return unchanged(left)
    # A test that both sides have as a factor would split the range for nothing.
    parts = list(separated(left - right, lambda atom: atom.operation == "if"))
    rest, tests = parts[0] if len(parts) == 1 else (left - right, ONE)
    if (theorem := by_rewriting(context, rest)) is None:
        raise Unproved(equal(left, right))
    return Equation(left, right, theorem if tests == ONE else context.ring(left - right, [(tests, rest, theorem)]))


def chosen(context: Context, term: Term) -> Equation:
    """With the choices made that the context settles."""
    choices = {atom: context.decide(as_condition(atom.parts[0])) for atom in term.atoms if atom.operation == "if"}
    values = {atom: atom.parts[1 if taken else 2] for atom, taken in choices.items() if taken is not None}
    return put(context, term, [Equation(a, value, context.conclude(equal(a, value))) for a, value in values.items()])


def combined(context: Context, left: Term, right: Term, *multiples: Multiple) -> Equation:
    return Equation(left, right, context.ring(left - right, multiples))


def chained(context: Context, *links: Equation) -> Equation:
    """Each link starts where the one before it ends."""
    steps = [link for link in links if not link.is_trivial]
    if len(steps) < 2:
        return steps[0] if steps else links[0]
    return combined(context, links[0].left, links[-1].right, *(link.times() for link in steps))


def put(context: Context, term: Term, equations: Iterable[Equation]) -> Equation:
    """The left sides are atoms, and none of them is in a right side."""
    values = {each.left.atoms[0]: each for each in equations if not each.is_trivial}
    if not values or term in values:
        return values[term.atoms[0]] if values else unchanged(term)
    new = mapped(term, lambda atom: values[atom].right if atom in values else atom)
    return Equation(term, new, context.ring(term - new, removals=[(a, each.theorem) for a, each in values.items()]))


def size_of(term: Term) -> int:
    """The number of monomials, with those in the branches of a choice."""
    return len(term.monomials) + sum(
        size_of(p) for atom in term.atoms if atom.operation == "if" for p in atom.parts[1:]
    )


def _replaced(context: Context, around: Callable[[Term], Term], equation: Equation) -> tuple[Term, Term, Theorem]:
    place = fresh("a place", Sort.FORMULA, equation.left, equation.right, around(equation.left))
    pattern = around(place)
    context.search.spend(10 + (size_of(equation.left) + size_of(equation.right)) // 2)
    theorem = infer.replace(place, pattern, equation.left, equation.right)
    theorem = infer.discharge(context.known, theorem, [equation.theorem])
    return substitute(pattern, {place: equation.left}), substitute(pattern, {place: equation.right}), theorem


def inside(context: Context, around: Callable[[Term], Term], equation: Equation) -> Equation:
    """The same operation on both sides."""
    return unchanged(around(equation.left)) if equation.is_trivial else Equation(*_replaced(context, around, equation))


def carried(context: Context, quality: Callable[[Term], Condition], equation: Equation, *lemmas: Theorem) -> Theorem:
    """That the left side has a quality, since the right side has."""
    shown = lemmas or [context.prove(quality(equation.right))]
    if equation.is_trivial:
        return context.conclude(quality(equation.left), *shown)
    goal, _, same = _replaced(context, quality, equation)
    return context.conclude(as_condition(goal), same, *shown)


def algebraic_atoms(terms: Iterable[Term], kept: Callable[[Atom], bool] = lambda _: False) -> list[Atom]:
    """The inverses and roots in the terms and in each other, the outer ones first."""
    found: dict[Atom, None] = {}

    def visit(term: Term) -> None:
        for atom in term.atoms:
            if atom.operation in ("inverse", "root") and atom not in found and not kept(atom):
                visit(atom.parts[0])
                found[atom] = None

    for term in terms:
        visit(term)
    return list(reversed(found))


def _laws(atoms: Iterable[Atom]) -> list[tuple[Atom, Theorem]]:
    return [(atom, law(atom.operation, atom.parts[0])) for atom in atoms]


def is_plainly_zero(context: Context, term: Term) -> bool:
    """By the laws of quotients and roots."""
    equations = [(atom, theorem.difference) for atom, theorem in _laws(algebraic_atoms([term]))]
    context.search.spend(1 + len(equations) + len(term.monomials) // 3)
    return (eliminate(term, equations)[0] if equations else term) == ZERO


def by_algebra(
    context: Context,
    term: Term,
    multiples: Sequence[Multiple] = (),
    equations: Sequence[Equation] = (),
    kept: Callable[[Atom], bool] = lambda _: False,
    last: Sequence[tuple[Atom, Theorem]] = (),
) -> Theorem:
    """That the term is 0: by some multiples, equations for its atoms, the laws of quotients and roots, and `last`."""
    rest = term - total(factor * zero for factor, zero, _ in multiples)
    removals = [(each.left.atoms[0], each.theorem) for each in equations if not each.is_trivial]
    removals += _laws(algebraic_atoms([rest, *(each.right for each in equations)], kept))
    try:
        return context.ring(term, multiples, [*removals, *last])
    except Rejected:
        raise Unproved(is_zero(term)) from None


def fraction(context: Context, term: Term, kept: Callable[[Atom], bool] = lambda _: False) -> tuple[Term, Term]:
    """A numerator and a denominator without inverses, but for those that are kept, in lowest terms."""
    atoms = algebraic_atoms([term], lambda atom: atom.operation == "root" or kept(atom))
    fractions = Fractions(context, [term], [by_theorem(atom, theorem) for atom, theorem in _laws(atoms)], signs=False)
    top, bottom = fractions.of(term)
    return fractions.ring.term(top), fractions.ring.term(bottom)
