"""Rewrites for choices, quotients, powers, factorials and binomials: each shift of one becomes a multiple of a base."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

from verify.kernel.arithmetic import factorial, floor, inverse
from verify.kernel.conditions import as_condition, at_most, equal, less, negation, nonnegative, nonzero
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Sort, Term, monomial_term, number, product
from verify.prover.tactics import infer, reciprocals
from verify.prover.tactics.algebra import exact_quotient, factors
from verify.prover.tactics.context import SHORT, Context
from verify.prover.tactics.infer import law
from verify.prover.tactics.reciprocals import reciprocal
from verify.prover.tactics.rewriting import Rewrite, by_theorem, is_sign
from verify.prover.tactics.signs import conditions_against_zero

WIDEST_GAP = 64
POLYNOMIAL_UP_TO = 8
"""A binomial with a number up to this below is written as a polynomial."""


def offset(term: Term) -> int:
    return int(term.monomials[()].floor()) if () in term.monomials else 0


def shifts(atoms: Iterable[Atom], place: Callable[[Atom], tuple[object, Term] | None]) -> list[dict[int, Atom]]:
    """The atoms in classes, each by its offset. `place` gives a kind, and the term that may differ by an integer."""
    classes: dict[object, dict[int, Atom]] = {}
    for atom in atoms:
        if (found := place(atom)) is not None:
            kind, term = found
            classes.setdefault((kind, term - offset(term)), {})[offset(term)] = atom
    return [each for each in classes.values() if max(each) - min(each) <= WIDEST_GAP]


def choices(context: Context, atoms: Sequence[Atom]) -> Iterator[Rewrite]:
    for atom in atoms:
        if atom.operation == "if":
            condition = as_condition(atom.parts[0])
            taken = context.decide(condition)
            taken = not context.is_edge(condition) if taken is None else taken
            known, value = (condition, atom.parts[1]) if taken else (negation(condition), atom.parts[2])
            yield Rewrite(atom, atom - value, partial(_chosen, known, equal(atom, value)), [known])


def _chosen(known: Condition, goal: Condition, context: Context) -> Theorem:
    return infer.follows([known], goal, ())


def quotients(context: Context, atoms: Sequence[Atom]) -> Iterator[Rewrite]:
    for atom in atoms:
        match atom:
            case Atom("inverse", (Atom("factorial", (n,)) as whole,)) if context.allows(nonnegative(n)):
                yield _reciprocal(context, atom, whole, n)
            case Atom("inverse", (inner,)) if (conditions := conditions_against_zero(context, inner)) is not None:
                yield by_theorem(atom, law("inverse", inner), *conditions)


def _reciprocal(context: Context, atom: Atom, whole: Atom, n: Term) -> Rewrite:
    equation = atom - reciprocal(context, n)

    def proof(here: Context) -> Theorem:
        return here.ring(
            equation, removals=[(atom, law("inverse", whole)), (reciprocal(here, n), reciprocals.inverts(here, n))]
        )

    return Rewrite(atom, equation, proof, [nonnegative(n)])


def binomials(context: Context, atoms: Sequence[Atom]) -> Iterator[Rewrite]:
    for atom in atoms:
        if atom.operation != "binomial":
            continue
        top, k = atom.parts
        few = top.sort is Sort.INTEGER and k.whole is not None and k.whole <= POLYNOMIAL_UP_TO
        falling = product(top - j for j in range(k.whole or 0)) * inverse(factorial(k)) if few else ZERO
        if floor(falling) is atom:
            yield by_theorem(atom, infer.law("integer valued", falling))
        elif context.entails(less(k, 0)):
            yield by_theorem(atom, law("binomial below", top, k))
        elif top.sort is Sort.INTEGER and context.allows(nonnegative(top)):
            equation = atom - factorial(top) * reciprocal(context, k) * reciprocal(context, top - k)
            yield Rewrite(atom, equation, partial(reciprocals.as_factorials, n=top, k=k), [nonnegative(top)])
        elif top.sort is Sort.INTEGER:
            yield by_theorem(atom, law("binomial negated", top, k), nonnegative(k))


def general_binomials(context: Context, atoms: Sequence[Atom]) -> Iterator[Rewrite]:
    """With a top that is no integer, a - k is not 0. The base has the lowest top, and then the highest k."""
    present = [atom for atom in atoms if atom.operation == "binomial" and atom.parts[0].sort is not Sort.INTEGER]
    for atom in present:
        top, k = atom.parts
        gaps = [((top - other.parts[0]).whole, (k - other.parts[1]).whole) for other in present]
        near = [(i, j) for i, j in gaps if i is not None and j is not None and abs(i) + abs(j) <= WIDEST_GAP]
        mirrored = any((k - top - 1 - other.parts[0]).whole is not None and other < atom for other in present)
        if any(i > 0 for i, _ in near):
            step, lead = law("binomial down", top, k), top - k
        elif any(i == 0 and j < 0 for i, j in near):
            step, lead = law("binomial across", top, k + 1), top - k
        elif mirrored:
            step, lead = law("binomial negated", top, k), ONE
        else:
            continue
        if (conditions := conditions_against_zero(context, lead)) is not None:
            yield by_theorem(atom, step, *conditions)
            return


def _lazily(
    atom: Atom, equation: Term, lemma: Callable[[Context, Term], Theorem], n: Term, *conditions: Condition
) -> Rewrite:
    return Rewrite(atom, equation, lambda here: lemma(here, n), conditions)


def _is_mostly_negative(context: Context, n: Term) -> bool:
    """As 4 - n is, which a sum of 1 / (n - 2k)! leaves behind if it runs up to k = n."""
    return context.entails(at_most(n, SHORT if len(n.atoms) == 1 else 0)) and context.allows(less(n, 0))


def vanishing_reciprocals(context: Context, atoms: Sequence[Atom]) -> Iterator[Rewrite]:
    for atom in atoms:
        if (n := reciprocals.argument(atom)) is not None:
            if n.whole is not None and n.whole >= 0:
                yield _lazily(atom, factorial(n) * atom - 1, reciprocals.inverts, n)
            elif context.entails(less(n, 0)) or _is_mostly_negative(context, n):
                yield _lazily(atom, atom, reciprocals.vanishes, n, less(n, 0))


def factorials(context: Context, atoms: Sequence[Atom]) -> Iterator[Rewrite]:
    """Factorials go down to the lowest, and reciprocals up to the highest. Where both occur, only reciprocals stay."""
    above = shifts(atoms, lambda atom: (0, atom.parts[0]) if atom.operation == "factorial" else None)
    below = shifts(atoms, lambda atom: None if (n := reciprocals.argument(atom)) is None else (0, n))
    for group in above:
        lowest = group[min(group)].parts[0]
        for n in (lowest + j for j in range(max(group) - min(group), 0, -1)):
            (atom,) = factorial(n).atoms
            yield by_theorem(atom, law("factorial", n), at_most(1, n))
    for group in below:
        lowest = group[min(group)].parts[0]
        for n in (lowest + j for j in range(max(group) - min(group))):
            atom = reciprocal(context, n)
            yield _lazily(atom, atom - (n + 1) * reciprocal(context, n + 1), reciprocals.step, n)


def cancelling_factorials(context: Context, atoms: Sequence[Atom]) -> Iterator[Rewrite]:
    below = [n for atom in atoms if (n := reciprocals.argument(atom)) is not None]
    for atom in atoms:
        if atom.operation == "factorial" and any((atom.parts[0] - n).whole is not None for n in below):
            n = atom.parts[0]
            yield _lazily(atom, atom * reciprocal(context, n) - 1, reciprocals.inverts, n, nonnegative(n))


def powers(context: Context, atoms: Sequence[Atom]) -> Iterator[Rewrite]:
    """A base is factored. If it is not 0 the exponent is taken apart, and else shifts go down to the lowest."""
    present = [atom for atom in atoms if atom.operation == "power" and not atom.is_unit]
    plain = []
    for atom in present:
        if (rewrite := _factored(atom) or _split_exponent(context, atom)) is not None:
            yield rewrite
        else:
            plain.append(atom)
    for group in shifts(plain, lambda atom: (atom.parts[0], atom.parts[1])) if len(plain) == len(present) else ():
        base, lowest = group[min(group)].parts
        for gap, atom in group.items():
            if gap > min(group):
                yield by_theorem(
                    atom, law("add exponents", base, lowest, number(gap - min(group))), nonnegative(lowest)
                )


def _factored(atom: Atom) -> Rewrite | None:
    base, exponent = atom.parts
    match base:
        case Atom("inverse", (inner,)):
            return by_theorem(atom, law("multiply exponents", inner, -ONE, exponent))
        case Atom("power", (inner, first)):
            return by_theorem(atom, law("multiply exponents", inner, first, exponent))
    ((first, _), *_) = factors(base)
    if (rest := exact_quotient(base, first)) == ONE:
        return None
    return by_theorem(atom, law("multiply bases", first, rest, exponent))


def _split_exponent(context: Context, atom: Atom) -> Rewrite | None:
    base, exponent = atom.parts
    if isinstance(exponent, Atom) or exponent.whole is not None or not context.attempt(nonzero(base)):
        return None
    monomial, c = max(exponent.ordered, key=lambda item: len(item[0]))
    unit = monomial_term(monomial)
    if exponent == unit:
        return None
    theorem = law("add exponents", base, exponent - unit, unit) if c > 0 else law("add exponents", base, exponent, unit)
    return by_theorem(atom, theorem)


def squares(context: Context, atoms: Sequence[Atom]) -> Iterator[Rewrite]:
    for atom in atoms:
        if is_sign(atom):
            yield by_theorem(atom, law("multiply bases", -ONE, -ONE, atom.parts[1]))
        elif atom.operation == "root":
            yield by_theorem(atom, law("root", atom.parts[0]))
