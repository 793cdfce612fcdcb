"""The terms of the logic, which are always in a normal form: polynomials in atoms, with rational coefficients.

An atom is a variable, a letter, or an operation on further terms. So `(n + 1)! (x + 1)` is the polynomial
`a x + a`, where `a` is the atom factorial(n + 1), and two terms that differ only by the laws of a commutative ring
are the same term. Conditions and sequences are atoms too, on which there is no arithmetic.

Meaning. The letters are ranked, and a formula is an element of the field of Hahn series in them: a series in the
outermost letter, whose coefficients are series in the next one, and so on down to the complex numbers. That field
holds the rational functions, the Laurent series and their square roots. Every term has a value: 1/0 is 0, for
instance. That a claim never meets such a made-up value is one of the things that its proof must show.
"""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from enum import IntEnum
from functools import cached_property, lru_cache, partial, reduce, wraps
from itertools import starmap
from operator import attrgetter
from typing import NamedTuple, TypeAlias, TypeVar, cast
from weakref import WeakValueDictionary

from flint import fmpq

from verify.kernel import Rejected, require

MAX_PRODUCT = 5_000_000
remembered = lru_cache(maxsize=100_000, typed=True)
"""Only for a function whose value depends on nothing but its arguments, so that it can change no result."""


class Sort(IntEnum):
    """Each of the first three holds those before it. A sequence is a function from the integers to the integers."""

    INTEGER, RATIONAL, FORMULA, TRUTH, SEQUENCE = range(5)

    def holds(self, other: "Sort") -> bool:
        return other == self or other < self <= Sort.FORMULA


INTEGER, RATIONAL, FORMULA, TRUTH, SEQUENCE = Sort
Monomial = tuple[tuple["Atom", int], ...]
"""Atoms with their exponents, in the order of their digests. Only a unit has a negative exponent."""
Atoms = frozenset["Atom"]
Label: TypeAlias = "str | Function | None"


def _gathered(terms: Iterable["Term"]) -> tuple[Atoms, Atoms, int]:
    """All their free variables, all their letters, and their greatest depth."""
    variables, letters, depth = Atoms(), Atoms(), 0
    for term in terms:
        variables = term.variables if variables <= term.variables else variables | term.variables
        letters = term.letters if letters <= term.letters else letters | term.letters
        depth = max(depth, term.depth)
    return variables, letters, depth


class Term:
    """Only `polynomial` and `make_atom` make one, and they give equal terms one identity.

    `letters` bounds those on which the value depends, and `depth` is how deeply binders nest.
    `constant` is the value if that is a rational number, and `whole` if it is an integer. Else they are None.
    """

    def __init__(self, monomials: Mapping[Monomial, fmpq]) -> None:
        self.ordered = sorted(monomials.items(), key=lambda item: [(atom.digest, e) for atom, e in item[0]])
        self.monomials, atoms = dict(self.ordered), {atom for monomial in monomials for atom, _ in monomial}
        self.atoms, sort = tuple(sorted(atoms, key=attrgetter("digest"))), max([INTEGER, *[a.sort for a in atoms]])
        self.variables, self.letters, self.depth = _gathered(atoms)
        require(sort <= FORMULA, "only numbers and formulas can be added or multiplied")
        self.sort: Sort = RATIONAL if sort is INTEGER and any(c.q != 1 for c in monomials.values()) else sort
        self.constant: fmpq | None = None if atoms else monomials.get((), fmpq(0))
        self.whole = int(self.constant.p) if self.constant is not None and self.sort is INTEGER else None

    @cached_property
    def digest(self) -> str:
        return _hashed(f"{c}*" + "*".join(f"{atom.digest}^{e}" for atom, e in m) for m, c in self.ordered)

    def __lt__(self, other: "Term") -> bool:
        """An arbitrary order, but the same one on every run."""
        return self.digest < other.digest

    @remembered
    def __add__(self, other: "Term | int") -> "Term":
        return total((self, number(other)))

    @remembered
    def __mul__(self, other: "Term | int") -> "Term":
        first, second = self.monomials, number(other).monomials
        require(len(first) * len(second) <= MAX_PRODUCT, "a product is too large")
        return polynomial((times(a, b), c * d) for a, c in first.items() for b, d in second.items())

    @remembered
    def __neg__(self) -> "Term":
        return polynomial((monomial, -c) for monomial, c in self.monomials.items())

    @remembered
    def __sub__(self, other: "Term | int") -> "Term":
        return self + -number(other)

    def __rsub__(self, other: int) -> "Term":
        return -self + other

    def __truediv__(self, other: "Term | int") -> "Term":
        return self * OPERATIONS["inverse"](number(other))

    def __pow__(self, exponent: "Term | int") -> "Term":
        return OPERATIONS["power"](self, exponent)

    __radd__, __rmul__ = __add__, __mul__


class Function(NamedTuple):
    """A function symbol. Its value depends on no letters but `letters` and those of its arguments."""

    name: str
    parameters: tuple[Sort, ...]
    sort: Sort
    letters: tuple["Atom", ...] = ()

    def __str__(self) -> str:
        return repr((self.name, list(map(int, (*self.parameters, self.sort))), [x.digest for x in self.letters]))


class Atom(Term):
    """In a binder the first part is the bound variable, and the second is all of its scope."""

    __match_args__ = ("operation", "parts", "label")

    def __init__(self, operation: str, parts: tuple[Term, ...], label: Label) -> None:
        self.ordered = [(((self, 1),), fmpq(1))]
        self.monomials, self.atoms, self.constant, self.whole = dict(self.ordered), (self,), None, None
        self.operation, self.parts, self.label = operation, parts, label
        free, self.letters, self.depth = _gathered(parts)
        if operation in BINDERS:
            free = (parts[1].variables - parts[0].variables).union(*(part.variables for part in parts[2:]))
            self.depth += 1
        self.variables = frozenset([self]) if operation == "variable" else free

    @property
    def as_power(self) -> tuple[Term, ...]:
        """A base and an exponent, which is 1 unless the atom is a power."""
        return self.parts if self.operation == "power" else (self, ONE)

    @property
    def is_unit(self) -> bool:
        """Whether the atom is plainly not 0: a letter, or a power of a letter or of a nonzero number."""
        base = self.parts[0] if self.operation == "power" else self
        return bool(base.constant) or (isinstance(base, Atom) and base.operation in ("letter", "indexed"))

    def at(self, value: Term) -> Term:
        """The body of a binder, with the value for its bound variable."""
        require(self.operation in BINDERS, "the term binds nothing")
        return substitute(self.parts[1], {as_variable(self.parts[0]): value})

    def remade(self, parts: Iterable[Term]) -> Term:
        return build(self.operation, self.label, *parts)


Condition = Atom
"""An atom of the sort TRUTH."""

Constructor = TypeVar("Constructor", bound=Callable[..., Term])
OPERATIONS: dict[str, Callable[..., Term]] = {}
"""By name, the function that checks the sorts of an operation's parts and gives its normal form."""
BINDERS: set[str] = set()
_LIVING: WeakValueDictionary[str, Atom] = WeakValueDictionary()
_POLYNOMIALS: WeakValueDictionary[frozenset[tuple[Monomial, int, int]], Term] = WeakValueDictionary()


def of_sort(sort: Sort, term: Term) -> Term:
    if not sort.holds(term.sort):
        raise Rejected(f"a term is not of the sort {sort.name.lower()}")
    return term


def operation(name: str, *sorts: Sort | None, binds: bool = False) -> Callable[[Constructor], Constructor]:
    """Registers a constructor, and has it refuse first arguments of other sorts than these."""

    def register(constructor: Constructor) -> Constructor:
        @remembered
        @wraps(constructor)
        def checked(*arguments: Term) -> Term:
            pairs = zip(arguments, sorts + (None,) * len(arguments), strict=False)
            return constructor(*[each if sort is None else of_sort(sort, number(each)) for each, sort in pairs])

        OPERATIONS[name] = checked
        BINDERS.update([name] * binds)
        return cast(Constructor, checked)

    return register


def opaque(name: str, sorts: Sequence[Sort], sort: Sort) -> Callable[..., Atom]:
    """The constructor of an operation that is left as it stands. Only the rules say what it means."""
    return operation(name)(lambda *parts: make_atom(name, sort, *starmap(of_sort, zip(sorts, parts, strict=True))))


def build(name: str, label: Label, *parts: Term) -> Term:
    return OPERATIONS[name](*parts) if label is None else OPERATIONS[name](label, *parts)


def _hashed(pieces: Iterable[str]) -> str:
    return hashlib.sha256("\n".join(pieces).encode()).hexdigest()


def make_atom(name: str, sort: Sort, *parts: Term, label: Label = None, letters: Iterable[Atom] | None = None) -> Atom:
    """For the constructors alone. A formula depends on the letters of its parts, unless `letters` says otherwise."""
    require(label is None or type(label) is (Function if name in ("call", "ends") else str), "a label is no name")
    digest = _hashed([name, str(int(sort)), repr(str(label)), *[part.digest for part in parts]])
    if (atom := _LIVING.get(digest)) is None:
        atom = _LIVING[digest] = Atom(name, parts, label)
        atom.digest, atom.sort = digest, sort
        given = [atom] if name == "letter" else atom.letters if letters is None else letters
        atom.letters = frozenset(given if sort is FORMULA else ())
    return atom


@remembered
def times(first: Monomial, second: Monomial) -> Monomial:
    if not first or not second:
        return first or second
    exponents = dict(first)
    for atom, exponent in second:
        exponents[atom] = exponents.get(atom, 0) + exponent
    return tuple(sorted((pair for pair in exponents.items() if pair[1]), key=lambda pair: pair[0].digest))


def polynomial(items: Iterable[tuple[Monomial, fmpq]]) -> Term:
    sums: dict[Monomial, fmpq] = {}
    for monomial, c in items:
        if monomial in sums:
            c += sums.pop(monomial)
        if c:
            sums[monomial] = c
    match [(monomial, int(c.p), int(c.q)) for monomial, c in sums.items()]:
        case [([(atom, 1)], 1, 1)]:
            return atom
        case plain:
            return _POLYNOMIALS.get(key := frozenset(plain)) or _POLYNOMIALS.setdefault(key, Term(sums))


def number(value: Term | int | fmpq) -> Term:
    return value if isinstance(value, Term) else monomial_term((), value) if type(value) is fmpq else _integer(value)


@remembered
def _integer(value: int) -> Term:
    require(type(value) is int, "not a term")
    return monomial_term((), value)


def monomial_term(monomial: Iterable[tuple[Atom, int]], coefficient: int | fmpq = 1) -> Term:
    """The atoms must be in order, as any part of a monomial is."""
    return polynomial([(tuple(monomial), fmpq(coefficient))])


def total(terms: Iterable[Term]) -> Term:
    return polynomial([item for term in terms for item in term.ordered])


def product(terms: Iterable[Term]) -> Term:
    return reduce(Term.__mul__, [*terms] or [ONE])


def separated(term: Term, moves: Callable[[Atom], bool]) -> Iterator[tuple[Term, Term]]:
    """Pairs (factor, monomial) whose products add up to the term. The monomial has just the atoms that move."""
    groups: dict[Monomial, list[tuple[Monomial, fmpq]]] = {}
    moving = {atom for atom in term.atoms if moves(atom)}
    for monomial, c in term.ordered:
        fixed = tuple(pair for pair in monomial if pair[0] not in moving)
        groups.setdefault(tuple(pair for pair in monomial if pair[0] in moving), []).append((fixed, c))
    return ((polynomial(factor), monomial_term(monomial)) for monomial, factor in groups.items())


def mapped(term: Term, image: Callable[[Atom], Term]) -> Term:
    """The polynomial at the images of its atoms."""
    if isinstance(term, Atom):
        return image(term)
    if not (images := {atom: new for atom in term.atoms if (new := image(atom)) is not atom}):
        return term
    items: list[tuple[Monomial, fmpq]] = []
    for monomial, c in term.ordered:
        fixed = tuple([pair for pair in monomial if pair[0] not in images])
        moved = product([images[atom] ** e for atom, e in monomial if atom in images])
        require(len(items) + len(moved.ordered) <= MAX_PRODUCT, "a product is too large")
        items += [(times(fixed, other), c * d) for other, d in moved.ordered]
    return polynomial(items)


@operation("letter", None, INTEGER)
def letter(name: str, rank: Term | int) -> Atom:
    """A higher rank is further out. The name decides between equal ranks."""
    require(number(rank).whole is not None, "a letter has a rank")
    return make_atom("letter", FORMULA, number(rank), label=name)


ZERO, ONE = number(0), number(1)
ANY_LETTER = make_atom("any letter", FORMULA)
"""Among the letters of a term that has a formula as a variable."""
INDEXED_LETTERS = make_atom("indexed letters", FORMULA)
"""Stands for all letters such as x[i]. They lie inside the others, and nothing is expanded in them."""


@remembered
def variable(name: str, sort: Sort = INTEGER) -> Atom:
    return make_atom("variable", Sort(sort), label=str(name), letters=[ANY_LETTER])


def as_atom(term: Term, name: str) -> Atom:
    if not isinstance(term, Atom) or term.operation != name:
        raise Rejected(f"a term is not of the kind '{name}'")
    return term


as_variable, as_letter = partial(as_atom, name="variable"), partial(as_atom, name="letter")


def fresh(name: str, sort: Sort, *terms: Term) -> Atom:
    """A variable that is free in none of the terms."""
    while any(variable(name, sort) in term.variables for term in terms):
        name += "'"
    return variable(name, sort)


def bound(index: Term, body: Term) -> tuple[Atom, Term]:
    """The body with a standard name for the index, so that binders which differ only in that name are one atom."""
    index, name = as_variable(index), f"#{body.depth + 1}"
    standard = index if index.label == name else fresh(name, index.sort, body)
    return standard, substitute(body, {index: standard})


def substitute(term: Term, values: Mapping[Atom, Term]) -> Term:
    """Put terms for free variables, all at once and without capture."""
    pairs = tuple([(old, new) for old, new in values.items() if old in term.variables and new is not old])
    return _image(term, pairs) if pairs else term


@remembered
def _image(term: Term, pairs: tuple[tuple[Atom, Term], ...]) -> Term:
    values = dict(pairs)
    if not isinstance(term, Atom):
        return mapped(term, lambda atom: atom if atom.variables.isdisjoint(values) else substitute(atom, values))
    if term.operation == "variable":
        return of_sort(term.sort, values[term])
    if term.operation not in BINDERS:
        return term.remade([substitute(part, values) for part in term.parts])
    index, body, rest = as_variable(term.parts[0]), term.parts[1], [substitute(x, values) for x in term.parts[2:]]
    used = {old: new for old, new in pairs if old is not index and old in body.variables}
    captured = any(index in new.variables for new in used.values())
    renamed = fresh("#", index.sort, body, *used.values()) if captured else index
    return term.remade([renamed, substitute(body, {**used, index: renamed}), *rest])


@remembered
def subterms(*terms: Term) -> Sequence[Atom]:
    """Every atom at any depth, each after its parts."""
    found = (each for term in terms for atom in term.atoms for each in (*subterms(*atom.parts), atom))
    return tuple(dict.fromkeys(found))
