"""The first values of a sequence, as exact terms in its letters. They guide a guess."""

from verify.kernel.arithmetic import inverse
from verify.kernel.conditions import FALSE, TRUE, at_most
from verify.kernel.terms import BINDERS, ZERO, Atom, Function, Sort, Term, mapped, number, substitute
from verify.prover.generating.sifting import has_family
from verify.prover.power_series.equations import Equation, chained, proved, unchanged
from verify.prover.power_series.identities import Translation
from verify.prover.power_series.normal import new_letter, settled
from verify.prover.power_series.scalars import Scalar
from verify.prover.power_series.systems import Taylor
from verify.prover.power_series.transforms import Sourced
from verify.prover.tactics.context import Context, GaveUp
from verify.prover.tactics.notation import brief

DEEPEST = 60


def is_given_by_series(atom: Atom) -> bool:
    """Whether the atom is a moving coefficient of a series that stays the same."""
    return atom.operation == "coefficient" and bool(atom.variables) and not atom.parts[2].variables


class Table:
    """From `low` on. A call is written out, and a sum over a family is read from the series that its source gives."""

    def __init__(self, context: Context, n: Atom, term: Term, low: int) -> None:
        self.context, self.n, self.term, self.low, self.t = context, n, term, low, new_letter(term)
        self.equation = unchanged(term)
        if has_family(term):
            sourced = Sourced.of(context.assuming(at_most(low, n)), self.t, n, term)
            self.equation, self.low = sourced.equation, max(low, sourced.low)
        self._values: dict[Atom, Term] = context.search.once(("table", context.facts), dict)
        self._rows: dict[int, Term] = {}
        self._series: dict[Term, tuple[Translation, Taylor[Scalar]]] = {}
        self._given = {atom.parts[2] for atom in term.atoms if is_given_by_series(atom)}
        self._depth = 0

    def __getitem__(self, n: int) -> Term:
        if n not in self._rows:
            self._rows[n] = self._of(substitute(self.equation.right, {self.n: number(n)}))
            self.context.search.spend(len(self._rows[n].monomials))
        return self._rows[n]

    def proved(self, n: int) -> Equation:
        """From the term at a number to its value."""
        plain = settled(self.context, self.equation.at(self.context, {self.n: number(n)}))
        return chained(self.context, plain, proved(self.context, plain.right, self[n]))

    def _of(self, term: Term) -> Term:
        self.context.search.spend(1 + len(term.monomials) // 4)
        return mapped(term, self._remembered)

    def _remembered(self, atom: Atom) -> Term:
        if atom.is_unit or atom.operation == "variable":
            return atom
        if atom not in self._values:
            self._values[atom] = self._value(atom)
        return self._values[atom]

    def _value(self, atom: Atom) -> Term:
        match atom:
            case Atom("coefficient", (t, k, series)) if t is self.t and k.whole is not None:
                return self._coefficient(self.t, series, k.whole)
            case Atom("coefficient", (Atom() as t, k, series)) if k.whole is not None and series in self._given:
                return self._coefficient(t, series, k.whole)
            case Atom("call", arguments, Function() as function):
                return self._call(function, [self._of(argument) for argument in arguments])
            case Atom("if", (condition, then, otherwise)):
                return atom.remade([self._remembered(condition.atoms[0]), self._of(then), self._of(otherwise)])
        if atom.operation in BINDERS:
            raise GaveUp(f"no first values were found for {brief(self.term, 80)}")
        return atom.remade(mapped(part, self._remembered) for part in atom.parts)

    def _call(self, function: Function, arguments: list[Term]) -> Term:
        definition = self.context.theory.definitions[function]
        if self._depth > DEEPEST or any(each.variables for each in arguments[:1] if each.sort is Sort.INTEGER):
            raise GaveUp(f"no first values were found for {brief(self.term, 80)}")
        self._depth += 1
        self.context.search.spend(2)
        values, body = dict(zip(definition.parameters, arguments, strict=True)), definition.body
        while isinstance(body, Atom) and body.operation == "if":
            if (test := substitute(body.parts[0], values)) not in (TRUE, FALSE):
                break
            body = body.parts[1 if test is TRUE else 2]
        value = self._of(substitute(body, values))
        self._depth -= 1
        return value

    def _coefficient(self, t: Atom, series: Term, k: int) -> Term:
        if series not in self._series:
            found = Translation(self.context, t, series)
            self._series[series] = found, found.system.exact()
        (translation, taylor), value = self._series[series], ZERO
        for monomial, c in translation.polynomial(series).items() if k >= 0 else ():
            scalar, ring = c * taylor.of(monomial, k + 1)[k], translation.field.ring
            value += ring.term(scalar.top) * inverse(ring.term(scalar.bottom))
        return value
