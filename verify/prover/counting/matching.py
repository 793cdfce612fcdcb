"""Finds the values at which a general fact says something about the terms that are present.

The fact "p[i] is not p[i + 1], for every i" has the patterns p[i] and p[i + 1]. The term p[k] offers it i = k and
i = k - 1. If p[k + 1] is present too, the first of these brings in nothing new, and so it is the cheaper.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from verify.kernel.arithmetic import floor, inverse
from verify.kernel.conditions import TRUE
from verify.kernel.logic import Theorem
from verify.kernel.solver import outline
from verify.kernel.terms import BINDERS, Atom, Condition, Sort, Term, as_variable, substitute, subterms
from verify.prover.tactics.algebra import linear_in

Shape = tuple[object, tuple[Term | None, ...]]
"""An operation and its arguments. None stands for an argument that holds a bound variable."""
Values = frozenset[tuple[Atom, Term]]

MOST_OFFERS = 400
_TRANSPARENT = ("variable", "letter", "and", "not", "zero", "nonnegative", "if", "floor", "inverse")
_WEAK = ("cut", "end", "point", "body")


def solved(term: Term, unknown: Atom) -> Term | None:
    """The value of the unknown at which a term that is linear in it is 0, rounded down."""
    found = linear_in(term, unknown) if term.sort is Sort.INTEGER else None
    return floor(-found[1] * inverse(found[0])) if found and found[0].whole else None


def shapes(term: Term, inside: bool = True) -> Iterator[Shape]:
    """Those of all the atoms in the term; or, of an atom, only its own."""
    for atom in subterms(term) if inside else term.atoms:
        if atom.operation in ("sum", "product"):
            yield from (
                (("end", at), (end,)) for at, end in enumerate(atom.parts[2:]) if end.variables <= term.variables
            )
            if atom.operation == "sum" and atom.variables <= term.variables:
                text, fillings = outline(atom.parts[1], [as_variable(atom.parts[0])])
                yield ("body", text), tuple(each for each in fillings if each.sort is Sort.INTEGER)
        elif atom.operation in ("zero", "nonnegative"):
            for index in atom.variables - term.variables:
                cut = solved(atom.parts[0], index)
                if cut is not None and cut.variables <= term.variables:
                    yield ("cut", atom.operation), (cut,)
        elif atom.operation == "variable" and atom.sort is Sort.INTEGER and atom in term.variables:
            yield ("point", 0), (atom,)
        elif atom.operation not in _TRANSPARENT and atom.operation not in BINDERS:
            yield (atom.operation, atom.label), tuple(x if x.variables <= term.variables else None for x in atom.parts)


def _is_weak(shape: Shape) -> bool:
    return isinstance(shape[0], tuple) and shape[0][0] in _WEAK


@dataclass
class Offer:
    """Values for some of the variables, with the atoms that suggested them."""

    level: int
    sources: list[Atom]
    shapes: list[Shape] | None = None
    """Of the instance, once they have been asked for."""
    instance: Condition | None = None


@dataclass(eq=False)
class General:
    """`body` holds at all values of the variables wherever `guard` does, and `instance` proves it at some."""

    variables: tuple[Atom, ...]
    body: Condition
    instance: Callable[[Sequence[Term]], Theorem]
    level: int = 0
    guard: Condition = TRUE
    offers: dict[Values, Offer] = field(default_factory=dict)

    def __post_init__(self) -> None:
        own = frozenset(self.variables)

        def unknowns(shape: Shape) -> frozenset[Atom]:
            return own & frozenset().union(*(part.variables for part in shape[1] if part is not None))

        found = [shape for shape in dict.fromkeys(shapes(self.body)) if unknowns(shape)]
        self.patterns = [shape for shape in found if not _is_weak(shape)]
        self.loose = own.difference(*(self._solvable(shape) for shape in self.patterns))
        """The variables that no pattern determines. Any point, cut or end of a range is tried for them."""
        self._by_head: dict[object, list[Shape]] = {}
        for shape in found:
            if not _is_weak(shape) or unknowns(shape) & self.loose:
                self._by_head.setdefault(shape[0], []).append(shape)

    def _solvable(self, shape: Shape) -> set[Atom]:
        parts = [part for part in shape[1] if part is not None]
        return {v for v in self.variables for part in parts if part is v or solved(part, v) is not None}

    def matches(self, shape: Shape) -> Iterator[Values]:
        for _, pattern in self._by_head.get(shape[0], ()):
            values: dict[Atom, Term] = {}
            if all(self._unify(*pair, values) for pair in zip(pattern, shape[1], strict=True)) and values:
                yield frozenset(values.items())

    def _unify(self, pattern: Term | None, term: Term | None, values: dict[Atom, Term]) -> bool:
        if pattern is None or term is None:
            return True
        unknowns = [v for v in self.variables if v in pattern.variables and v not in values]
        if pattern.sort is not Sort.INTEGER:
            if pattern in unknowns and isinstance(pattern, Atom):
                values[pattern] = term
                return pattern.sort.holds(term.sort)
            return bool(unknowns) or pattern.sort is not Sort.SEQUENCE or substitute(pattern, values) == term
        if len(unknowns) == 1 and (line := linear_in(pattern, unknowns[0])) and line[0].whole:
            if term.sort is not Sort.INTEGER:
                return False
            values[unknowns[0]] = floor((term - substitute(line[1], values)) * inverse(line[0]))
        return True

    def offer(self, values: Values, level: int, sources: Sequence[Atom]) -> Iterator[tuple[Values, Sequence[Atom]]]:
        """The values for all the variables that this completes, each with the atoms that newly suggest it."""
        pending = [(values, level, sources)]
        for values, level, sources in pending:
            if known := self.offers.get(values):
                sources = [atom for atom in sources if atom not in known.sources]
                known.level, known.sources = min(known.level, level), known.sources + sources
            elif len(self.offers) < MOST_OFFERS or len(values) == len(self.variables):
                self.offers[values] = Offer(level, list(sources))
            if len(values) == len(self.variables):
                yield values, sources
            elif values in self.offers and sources:
                for other, offer in self.offers.items():
                    joined = values | other
                    grows = len(values) < len(joined) == len(dict(joined)) > len(other)
                    if grows and (not known or len(joined) == len(self.variables)):
                        pending.append((joined, max(level, offer.level), [*sources, *offer.sources]))

    def cost(self, values: Values, present: Mapping[Shape, object]) -> int:
        """From 0 to 3, by the share of its patterns that the instance would bring in."""
        offer = self.offers[values]
        if offer.shapes is None:
            pairs = dict(values)
            offer.shapes = [
                (head, tuple(part and substitute(part, pairs) for part in parts)) for head, parts in self.patterns
            ]
        missing = sum(shape not in present for shape in offer.shapes)
        return max(-(-2 * missing // len(offer.shapes)) if missing else 0, int(bool(self.loose)))
