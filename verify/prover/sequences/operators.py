"""Derivatives, substitutions and coefficients in the letters, applied to the terms of a sequence."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace

from verify.algebra import radical, rational
from verify.algebra.operations import Algebra
from verify.algebra.rational import Scalar
from verify.errors import Undefined
from verify.prover.refusal import Refusal
from verify.prover.sequences import terms as t
from verify.prover.sequences.cases import Context, reciprocal
from verify.prover.sequences.hypergeometric import denominator_factors
from verify.prover.sequences.linear import Affine, nonnegative, unknowns_in, zero
from verify.prover.sequences.terms import Atom, Known, Source, Sum, Term
from verify.prover.systems import markers
from verify.prover.systems.functions import TIME, scalars
from verify.prover.systems.quotient import Quotient, exponential

Rule = Callable[[str], Scalar]
"""A derivation, by its value on each letter."""


class Pending(Source):
    """A sequence that is still being defined. It can note a derivation that is applied to it."""

    def derived(self, rule: Rule) -> Source:
        raise Refusal("a recurrence differentiates its earlier terms more than once")


@dataclass(eq=False)
class Changed(Source):
    """A source with an operation on its letters, which must not touch the weights of its counters."""

    algebra: Algebra
    original: Source
    counters: tuple[str, ...]
    change: Callable[[Quotient], Quotient]
    letters: frozenset[str]

    def series(self, weights: Mapping[str, Scalar]) -> Quotient:
        stand_ins = {counter: f"#kept{counter}" for counter in self.counters}
        changed = self.change(self.original.series({c: rational.letter(name) for c, name in stand_ins.items()}))
        return changed.substituted(self.algebra, {name: weights.get(c, 1) for c, name in stand_ins.items()})


def _may_hold(atom: Atom, names: Iterable[str]) -> bool:
    return isinstance(atom.source, Pending) or not atom.source.letters.isdisjoint(names)


def _changed(algebra: Algebra, atom: Atom, change: Callable[[Quotient], Quotient], letters: frozenset[str]) -> Atom:
    if isinstance(atom.source, Pending):
        raise Refusal("a recurrence substitutes in its earlier terms")
    source = Changed(algebra, atom.source, atom.counters, change, letters)
    source.support = atom.source.support
    return replace(atom, source=source)


def derived_scalar(value: Scalar, rule: Rule) -> Scalar:
    names = sorted(radical.letters(value) - unknowns_in(value))
    return rational.tidy(sum(rule(name) * radical.derivative(value, name) for name in names))


def derived(algebra: Algebra, value: Sum, rule: Rule) -> Sum:
    """The product rule, term by term."""
    found = []
    for term in value:
        rate = sum(rational.divide(derived_scalar(base, rule), base) * e.as_scalar() for base, e in term.powers)
        found.append(replace(term, coefficient=derived_scalar(term.coefficient, rule) + term.coefficient * rate))
        for at, atom in enumerate(term.atoms):
            rules = {name: rule(name) for name in sorted(atom.source.letters) if rule(name) != 0}
            if isinstance(atom.source, Pending):
                changed = replace(atom, source=atom.source.derived(rule))
            elif rules:
                letters = atom.source.letters.union(*map(radical.letters, rules.values()))

                def change(series: Quotient, rules: dict[str, Scalar] = rules) -> Quotient:
                    return Quotient.total(series.by_letter(name) * factor for name, factor in rules.items())

                changed = _changed(algebra, atom, change, letters)
            else:
                continue
            found.append(replace(term, atoms=(*term.atoms[:at], changed, *term.atoms[at + 1 :])))
    return t.collected(found)


def _under_roots(term: Term) -> frozenset[str]:
    """The letters that stand under a square root somewhere in the term."""
    values = [term.coefficient, *(base for base, _ in term.powers)]
    for series in (atom.source.series({}) for atom in term.atoms):
        values += scalars([series.top, series.bottom])
    return frozenset(
        name for value in values for roots in radical.parts(value) for root in roots for name in radical.letters(root)
    )


def substituted(context: Context, algebra: Algebra, value: Sum, values: Mapping[str, Scalar]) -> Sum:
    if any(map(unknowns_in, values.values())):
        raise Refusal("a letter is replaced by something that holds a variable")
    brought = frozenset().union(*map(radical.letters, values.values()))
    found = []
    for term in value:
        if any(name[0] == "#" for name in brought) and _under_roots(term) & values.keys():
            raise Refusal("a series is substituted under a square root")
        try:
            coefficient = algebra.substitute(term.coefficient, values)
            powers = [(algebra.substitute(base, values), exponent) for base, exponent in term.powers]
        except Undefined:
            raise Refusal("a substitution meets a pole of one term") from None
        # A denominator may vanish for just one n, and then cancel as if it never did.
        for factor in (
            factor
            for each in (term.coefficient, *(base for base, _ in term.powers))
            for factor in denominator_factors(each)
        ):
            reciprocal(context.given(term.guard), t.constant(algebra.substitute(factor, values)))
        vanishing = [exponent for base, exponent in powers if base == 0 or unknowns_in(base)]
        context.given(term.guard).require("an exponent of 0 is not negative", *map(nonnegative, vanishing))
        atoms = tuple(
            _changed(algebra, atom, lambda series: series.substituted(algebra, values), atom.source.letters | brought)
            if _may_hold(atom, values)
            else atom
            for atom in term.atoms
        )
        for atom in atoms:
            if isinstance(atom.source, Changed):
                # This finds any pole now, in case the term is never used.
                atom.source.series({})
        kept = tuple(pair for pair in powers if pair[0] != 0)
        changed = replace(term, coefficient=coefficient, powers=kept, atoms=atoms)
        found.append(changed.where(tuple(zero(exponent) for base, exponent in powers if base == 0)).normal())
    return t.collected(found)


def coefficient(context: Context, algebra: Algebra, value: Sum, name: str, wanted: Affine) -> Sum:
    """The coefficient of a power of a letter, with the letter's exponent in each atom as one more counter."""
    found = []
    for term in value:
        exponent, powers, atoms, extra = Affine(), [], list(term.atoms), Term()
        for base, power in term.powers:
            parts = markers.by_exponent(base, name)
            if len(parts) == 1:
                ((degree, rest),) = parts.items()
                exponent += power * degree
                powers.append((rest, power))
                continue
            context.given(term.guard).require("a power of a polynomial is a polynomial", nonnegative(power))
            if unknowns_in(base):
                raise Refusal("a power has a variable in both its base and its exponent")
            atoms.append(Atom(Known(algebra, exponential(Quotient(TIME.poly * base))), power))
            extra *= Term(factorials=((power, 1),))
        for at, atom in enumerate(atoms):
            if _may_hold(atom, [name]):
                if atom.counters or isinstance(atom.source, Pending):
                    raise Refusal("a coefficient is taken of a sequence that already has a second index")
                counter = context.facts.fresh("power")
                series = markers.laurent(atom.source.series({}), name)
                atoms[at] = Atom(Known(algebra, series, ((counter, name),)), atom.index, (counter,))
                exponent += counter
        for degree, rest in markers.by_exponent(term.coefficient, name).items():
            changed = replace(term, coefficient=rest, powers=tuple(powers), atoms=tuple(atoms))
            found.append((changed * extra).where((zero(exponent + degree - wanted),)))
    return t.collected(found)
