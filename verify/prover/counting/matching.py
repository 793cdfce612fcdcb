"""Finds the values at which a general fact says something about the terms that are present.

The fact "p[i] is not p[i + 1], for every i" has the patterns p[i] and p[i + 1]. The term p[k] offers it i = k and
i = k - 1. If p[k + 1] is present too, the first of these brings in nothing new, and so it is the cheaper.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from verify.kernel.arithmetic import floor, inverse
from verify.kernel.conditions import TRUE, at_most
from verify.kernel.logic import Theorem
from verify.kernel.solver import outline
from verify.kernel.terms import BINDERS, Atom, Condition, Sort, Term, as_variable, remembered, substitute, subterms
from verify.prover.tactics.algebra import linear_in, replacing

Arguments = tuple[Term | None, ...]
Shape = tuple[object, Arguments]
"""An operation and its arguments. None stands for an argument that holds a bound variable."""
Values = frozenset[tuple[Atom, Term]]

MOST_OFFERS = 400
_TRANSPARENT = ("variable", "letter", "and", "not", "zero", "nonnegative", "if", "floor", "inverse")
_WEAK = ("cut", "end", "point", "body")


@remembered
def solved(term: Term, unknown: Atom) -> Term | None:
    """The value of the unknown at which a term that is linear in it is 0, rounded down."""
    found = linear_in(term, unknown) if term.sort is Sort.INTEGER else None
    return floor(-found[1] * inverse(found[0])) if found and found[0].whole else None


@remembered
def shapes(term: Term, inside: bool = True) -> tuple[Shape, ...]:
    """Those of all the atoms in the term; or, of an atom, only its own."""
    return tuple(dict.fromkeys(_shapes(term, inside)))


def _unsigned(body: Term) -> Term:
    """With two inequalities for each equation, since the normal form of an equation has either sign."""
    equations = (atom for atom in subterms(body) if atom.operation == "zero" and atom.parts[0].sort is Sort.INTEGER)
    return replacing(body, {atom: at_most(0, atom.parts[0], 0) for atom in equations})


def _shapes(term: Term, inside: bool) -> Iterator[Shape]:
    for atom in subterms(term) if inside else term.atoms:
        if atom.operation in ("sum", "product"):
            yield from (
                (("end", at), (end,)) for at, end in enumerate(atom.parts[2:]) if end.variables <= term.variables
            )
            if atom.operation == "sum" and atom.variables <= term.variables:
                text, fillings = outline(_unsigned(atom.parts[1]), [as_variable(atom.parts[0])])
                yield ("body", text), tuple(each for each in fillings if each.sort is Sort.INTEGER)
        elif atom.operation in ("zero", "nonnegative"):
            for index in atom.variables - term.variables:
                cut = solved(atom.parts[0], index)
                if cut is not None and cut.variables <= term.variables:
                    yield ("cut", atom.operation), (cut,)
        elif atom.operation in ("variable", "floor") and atom.sort is Sort.INTEGER and atom.variables <= term.variables:
            yield ("point", 0), (atom,)
        elif atom.operation not in _TRANSPARENT and atom.operation not in BINDERS:
            yield (atom.operation, atom.label), tuple(x if x.variables <= term.variables else None for x in atom.parts)


def _kind(shape: Shape) -> object:
    return shape[0][0] if isinstance(shape[0], tuple) else None


def _is_weak(shape: Shape) -> bool:
    return _kind(shape) in _WEAK


@remembered
def _patterns(
    variables: tuple[Atom, ...], body: Condition
) -> tuple[Sequence[Shape], frozenset[Atom], Mapping[object, Sequence[tuple[Arguments, int]]]]:
    """The patterns, the variables that none of them determines, and by operation all that is to be matched.

    Each of those has a delay: a variable that a sum would suggest values for waits a level for any other values.
    """
    own = frozenset(variables)

    def unknowns(shape: Shape) -> frozenset[Atom]:
        return own & frozenset().union(*(part.variables for part in shape[1] if part is not None))

    found = [shape for shape in shapes(body) if unknowns(shape)]
    patterns = [shape for shape in found if not _is_weak(shape)]
    parts = {part for _, arguments in patterns for part in arguments if part is not None}
    loose = own.difference(v for part in parts for v in part.variables if part is v or solved(part, v) is not None)
    in_sums = frozenset().union(*(unknowns(shape) for shape in found if _kind(shape) in ("body", "end")))
    by_head: dict[object, list[tuple[Arguments, int]]] = {}
    for shape in found:
        if not _is_weak(shape) or unknowns(shape) & loose:
            by_head.setdefault(shape[0], []).append(
                (shape[1], _kind(shape) in ("cut", "point") and unknowns(shape) <= in_sums)
            )
    return patterns, loose, by_head


@remembered
def unified(variables: tuple[Atom, ...], patterns: Arguments, terms: Arguments) -> Values:
    """Values of some variables at which the patterns are the terms. There are none if the two clash."""
    values: dict[Atom, Term] = {}
    for pattern, term in zip(patterns, terms, strict=True):
        if pattern is None or term is None:
            continue
        unknowns = [v for v in variables if v in pattern.variables and v not in values]
        if isinstance(pattern, Atom) and pattern in unknowns:
            if not pattern.sort.holds(term.sort):
                return frozenset()
            values[pattern] = term
        elif pattern.sort is Sort.SEQUENCE:
            if not unknowns and substitute(pattern, values) != term:
                return frozenset()
        elif pattern.sort is Sort.INTEGER and len(unknowns) == 1:
            line = linear_in(pattern, unknowns[0])
            if line and line[0].whole:
                if term.sort is not Sort.INTEGER:
                    return frozenset()
                values[unknowns[0]] = floor((term - substitute(line[1], values)) * inverse(line[0]))
    return frozenset(values.items())


@dataclass(eq=False)
class Offer:
    """Values for some of the variables, with the atoms that suggested them."""

    general: "General"
    values: Values
    level: int
    sources: dict[Atom, None] = field(default_factory=dict)
    instance: Condition | None = None
    _missing: list[Shape] | None = None
    _looked_at: int = -1

    def cost(self, present: Collection[Shape]) -> int:
        """From 0 to 2, by the share of its patterns that the instance would bring in. What is present only grows."""
        patterns = self.general.patterns
        if self._missing is None:
            self._missing = [(head, _at(parts, self.values)) for head, parts in patterns]
        if self._looked_at != len(present):
            self._missing, self._looked_at = [shape for shape in self._missing if shape not in present], len(present)
        return max(-(-2 * len(self._missing) // len(patterns)) if self._missing else 0, int(bool(self.general.loose)))


@remembered
def _at(patterns: Arguments, values: Values) -> Arguments:
    pairs = dict(values)
    return tuple([part and substitute(part, pairs) for part in patterns])


@dataclass(eq=False)
class General:
    """`body` holds at all values of the variables wherever `guard` does, and `instance` proves it at some."""

    variables: tuple[Atom, ...]
    body: Condition
    instance: Callable[[Sequence[Term]], Theorem]
    level: int = 0
    guard: Condition = TRUE

    def __post_init__(self) -> None:
        self.patterns, self.loose, self._by_head = _patterns(self.variables, self.body)
        """Any point, cut or end of a range is tried for the loose variables, which no pattern determines."""
        self._partial: dict[Values, Offer] = {}
        self._complete: dict[Values, Offer] = {}

    def matches(self, shape: Shape) -> list[tuple[Values, int]]:
        """Each with the levels by which it is to be delayed."""
        patterns = self._by_head.get(shape[0], ())
        return [(values, delay) for each, delay in patterns if (values := unified(self.variables, each, shape[1]))]

    def offer(self, values: Values, level: int, sources: Iterable[Atom]) -> list[tuple[Offer, list[Atom]]]:
        """The offers of values for all the variables that this completes, each with the atoms that newly suggest it."""
        pending, found, size = [(values, level, sources)], [], len(self.variables)
        for values, level, sources in pending:
            offers = self._complete if len(values) == size else self._partial
            if not (known := values in offers):
                if offers is self._partial and len(offers) + len(self._complete) >= MOST_OFFERS:
                    continue
                offers[values] = Offer(self, values, level)
            offer = offers[values]
            new = [atom for atom in dict.fromkeys(sources) if atom not in offer.sources]
            offer.level = min(offer.level, level)
            offer.sources |= dict.fromkeys(new)
            if new and offers is self._complete:
                found.append((offer, new))
            elif new:
                for other in self._partial.values():
                    joined = values | other.values
                    grows = len(values) < len(joined) > len(other.values)
                    if grows and (not known or len(joined) == size) and len(joined) == len(dict(joined)):
                        pending.append((joined, max(level, other.level), [*new, *other.sources]))
        return found
