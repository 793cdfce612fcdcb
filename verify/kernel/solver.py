"""The two questions that the rules put to libraries: is a polynomial 0, and are some conditions contradictory?

FLINT removes atoms by pseudo-division. With the equation (n + 1) a - b = 0 for the atom a, the polynomial n a + a + c
becomes b + c. It may be multiplied by the leading coefficient n + 1 on the way, so that must not be 0.

z3 sees linear arithmetic with unknown functions. Sums, quantified conditions and products of atoms go to it as
unknowns, so there is no quantifier and nothing nonlinear. A formula goes as a real number. That is sound because only
rationals are ever ordered, and the values in one question span a vector space over them, which embeds in the reals.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import repeat
from operator import sub
from threading import get_ident

import z3
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from verify.kernel.conditions import leading
from verify.kernel.terms import BINDERS, FORMULA, INTEGER, RATIONAL, TRUTH, Atom, Condition, Monomial, Sort, Term
from verify.kernel.terms import monomial_term, number, polynomial, remembered

Outline = tuple[str, list[Term]]
_SORTS = {INTEGER: "Int", RATIONAL: "Real", FORMULA: "Real", TRUTH: "Bool"}
EFFORT = 50_000_000
"""A count of z3's own steps, so that an answer does not depend on the machine."""
MOST_REMEMBERED = 50_000
_REFUTED: set[frozenset[Condition]] = set()
"""What z3 has found contradictory in this process. That is a fact about the conditions, so it is not asked again."""


class Ring:
    """FLINT's polynomials in the atoms of some terms."""

    def __init__(self, *terms: Term) -> None:
        self.atoms = sorted({atom for term in terms for atom in term.atoms})
        self.context = fmpq_mpoly_ctx.get(("a", len(self.atoms)), "lex")

    def cleared(self, term: Term) -> fmpq_mpoly:
        """One of those terms, times the least product of units that leaves no negative exponent."""
        rows = {tuple(map(dict(monomial).get, self.atoms, repeat(0))): c for monomial, c in term.monomials.items()}
        shifts = [min(0, *column) for column in zip(*rows, strict=True)]
        return self.context.from_dict({tuple(map(sub, row, shifts)): c for row, c in rows.items()})

    def term(self, value: fmpq_mpoly) -> Term:
        rows = ((zip(self.atoms, exponents, strict=True), c) for exponents, c in value.terms())
        return polynomial((tuple((atom, int(e)) for atom, e in powers if e), c) for powers, c in rows)


def eliminate(term: Term, equations: Sequence[tuple[Atom, Term]]) -> tuple[Term, list[Term]]:
    """A remainder, and the leading coefficients that were used.

    Each equation is an atom and a polynomial that is 0. Factors that the remainder shares with a leading coefficient
    are dropped, which keeps it small: if what is left is 0, so is the whole.
    """
    ring = Ring(term, *(part for equation in equations for part in equation))
    value, leads = ring.cleared(term), []
    for at, divisor in ((ring.atoms.index(atom), ring.cleared(equation)) for atom, equation in equations):
        x, degree = ring.context.gen(at), divisor.degrees()[at]
        if 0 < degree <= value.degrees()[at]:
            leads.append(ring.term(lead := divisor // x**degree))
            while (top := value.degrees()[at]) >= degree:
                value = lead * value - value // x**top * x ** (top - degree) * divisor
            while not value.is_zero() and not (common := value.gcd(lead)).is_constant():
                value = value / common
    return ring.term(value), leads


def _joined(name: object, parts: Iterable[Outline]) -> Outline:
    texts, fillings = zip((repr(str(name)), list[Term]()), *parts, strict=True)
    return f"({' '.join(texts)})", [each for filling in fillings for each in filling]


def outline(term: Term, indices: Sequence[Term] = ()) -> Outline:
    """A text with gaps, and the integers and conditions that fill them. Equal texts with equal fillings are equal.

    The gaps are the largest parts that hold none of the bound indices. So count(j in 1..n if j > k) and
    count(j in 1..n if j > 0) have one text, and z3 sees that they are equal if k = 0.
    """
    if term.variables.isdisjoint(indices):
        return (f"_{int(term.sort)}", [term]) if term.sort in (INTEGER, TRUTH) else (term.digest, [])
    if isinstance(term, Atom) and term.sort > FORMULA:
        return _opened(term, *indices)
    moving = [item for item in term.ordered if any(not atom.variables.isdisjoint(indices) for atom, _ in item[0])]
    monomials = (_joined(c, sorted(_joined(e, [_opened(atom, *indices)]) for atom, e in m)) for m, c in moving)
    return _joined("+", [*sorted(monomials), outline(term - polynomial(moving), indices)])


@remembered
def _opened(atom: Atom, *indices: Term) -> Outline:
    """An outline by the parts. At the top, what a binder binds is left as it stands, unless it sums integers."""
    if atom in indices:
        return f"#{indices.index(atom)}:{int(atom.sort)}", []
    if indices and atom.variables.isdisjoint(indices):
        return outline(atom, indices)
    scoped, others = (atom.parts[:2], atom.parts[2:]) if atom.operation in BINDERS else ((), atom.parts)
    is_open = indices or (atom.operation, atom.sort) == ("sum", INTEGER)
    parts = [outline(part, (scoped[0], *indices)) if is_open else (part.digest, []) for part in scoped]
    parts += [outline(part, indices) for part in others]
    return _joined((atom.operation, str(atom.label), atom.sort), sorted(parts) if atom.operation == "and" else parts)


class Solver:
    def __init__(self) -> None:
        self._context, self._names, self._declarations = z3.Context(), dict[object, str](), list[str]()

    def ask(self, question: frozenset[Condition], effort: int) -> str:
        """z3's answer: sat, unsat or unknown."""
        asserted = "".join(f"(assert {self._atom(condition)})" for condition in sorted(question))
        script = f"{''.join(self._declarations)}(push){asserted}(set-option :rlimit {effort})(check-sat)"
        self._declarations.clear()
        try:
            answer = str(z3.Z3_eval_smtlib2_string(self._context.ref(), script + "(set-option :rlimit 0)(pop)")).strip()
        except z3.Z3Exception:
            self._context, self._names, answer = z3.Context(), {}, "unknown"
        _REFUTED.update([question] if answer == "unsat" else [])
        return answer

    def _declared(self, key: object, signature: str, definition: str = "") -> str:
        if key not in self._names:
            name = self._names[key] = f"a{len(self._names)}"
            self._declarations.append(f"({'define' if definition else 'declare'}-fun {name} {signature} {definition})")
        return self._names[key]

    def _atom(self, atom: Term) -> str:
        assert isinstance(atom, Atom)
        if atom in self._names:
            return self._names[atom]
        match atom:
            case Atom("and" | "not" as connective, parts):
                text = f"({connective} {' '.join(map(self._atom, parts))})" if parts else "true"
            case Atom("zero" | "nonnegative" as relation, (term,)):
                sides = (self._term(side, term.sort) for side in (term, number(0)))
                text = f"({'=' if relation == 'zero' else '>='} {' '.join(sides)})"
            case Atom("if", (condition, *branches)):
                text = f"(ite {self._atom(condition)} {' '.join(self._term(part, atom.sort) for part in branches)})"
            case Atom("floor", (term,)) if all(part.sort is INTEGER for part in term.atoms):
                text = f"(div {self._term(term * int(leading(term).q), INTEGER)} {leading(term).q})"
            case Atom("floor", (term,)):
                text = f"(to_int {self._term(term, RATIONAL)})"
            case _:
                text = self._unknown(atom)
        return self._declared(atom, f"() {_SORTS[atom.sort]}", text)

    def _unknown(self, atom: Atom) -> str:
        """A function of the gaps in its outline."""
        text, fillings = _opened(atom)
        arguments = [self._atom(x) if x.sort is TRUTH else self._term(x, INTEGER) for x in fillings]
        name = self._declared(text, f"({' '.join(_SORTS[each.sort] for each in fillings)}) {_SORTS[atom.sort]}")
        return f"({name} {' '.join(arguments)})" if arguments else name

    def _term(self, term: Term, sort: Sort) -> str:
        summands = [self._monomial(monomial, c, sort is not INTEGER) for monomial, c in term.ordered]
        return f"(+ {' '.join(summands)} {'0' if sort is INTEGER else '0.0'})"

    def _monomial(self, monomial: Monomial, c: fmpq, real: bool) -> str:
        numeral = f"(/ {abs(c.p)}.0 {c.q}.0)" if real else str(abs(c.p))
        numeral, term = numeral if c > 0 else f"(- {numeral})", monomial_term(monomial)
        if not monomial:
            return numeral
        name = self._atom(term) if isinstance(term, Atom) else self._declared(monomial, f"() {_SORTS[term.sort]}")
        return f"(* {numeral} {f'(to_real {name})' if real and term.sort is INTEGER else name})"


_solver_of = lru_cache(maxsize=1)(lambda thread: Solver())


def refuted(question: frozenset[Condition]) -> bool:
    if len(_REFUTED) > MOST_REMEMBERED:
        _REFUTED.clear()
        _solver_of.cache_clear()
    return question in _REFUTED or _solver_of(get_ident()).ask(question, EFFORT) == "unsat"
