"""An expression whose value is a power series, as a quotient along a differential system."""

from dataclasses import replace
from typing import Any

from flint import fmpq

from verify.algebra import radical, rational
from verify.algebra.elementary import ELEMENTARY
from verify.algebra.operations import is_formula
from verify.algebra.rational import Scalar
from verify.algebra.series import Series
from verify.errors import NotASeries
from verify.evaluation.scope import Scope
from verify.language import syntax as s
from verify.library.values import Endless, Value, as_integer, as_letter, elements
from verify.objects import Family
from verify.prover.refusal import Refusal
from verify.prover.sequences import cases as c
from verify.prover.sequences import terms as t
from verify.prover.sequences.cases import Context
from verify.prover.sequences.hypergeometric import cleared, interval
from verify.prover.sequences.linear import Affine, nonnegative, unknowns_in, whole
from verify.prover.sequences.readings import unknown
from verify.prover.sequences.terms import Term
from verify.prover.sequences.translator import Translator
from verify.prover.systems import transforms
from verify.prover.systems.functions import ONE, TIME, Function
from verify.prover.systems.quotient import Quotient, evaluated, exponential, flow, growing, order_of

MAX_PARTS = 100
T = Quotient(TIME.poly)


def closed_form(translator: Translator, node: s.Node, scope: Scope) -> Quotient:
    """The node as a series in the scope's letter."""
    return _Forms(translator, scope.letter or "").of(node, scope)


class _Forms:
    def __init__(self, translator: Translator, letter: str) -> None:
        self.translator = translator
        self.evaluator = translator.evaluator
        self.algebra = translator.algebra
        self.letter = letter

    def of(self, node: s.Node, scope: Scope) -> Quotient:
        try:
            value = self.evaluator.value(node, scope)
            if not is_formula(value):
                raise Refusal("something other than a formula stands beside a series")
            if type(value) is not Series:
                return self.exact(value)
            if value.letter != self.letter:
                raise Refusal(f"a series in {value.letter} stands in a series in {self.letter}")
            known = self.translator.quotients
            if id(value) not in known:
                known[id(value)] = value, self._structure(node, scope, value)
            closed: Quotient = known[id(value)][1]
            return closed
        except Refusal as refusal:
            raise refusal.at(node) from None

    def exact(self, value: Scalar, more: dict[str, Quotient] | None = None) -> Quotient:
        return evaluated(value, {self.letter: T, **(more or {})}, self._root)

    def _root(self, radicand: Scalar) -> Quotient:
        if any(name[0] == "#" for name in radical.letters(radicand)):
            raise Refusal("a series stands under a square root inside an infinite sum")
        inside = self.exact(radicand)
        return growing(
            inside.derivative() / inside * fmpq(1, 2), self.algebra.expand(radical.generator(radicand), self.letter)[0]
        )

    def _in_own_letter(self, node: s.Node, scope: Scope, choices: list[str | None]) -> tuple[str, Quotient]:
        """A part that is expanded in a letter of its own, chosen as the evaluator chooses it."""
        for letter in choices:
            try:
                value = self.evaluator.value(node, inner := scope._replace(letter=letter))
            except NotASeries:
                continue
            own = value.letter if type(value) is Series else self.letter
            return own, _Forms(self.translator, own).of(node, inner)
        raise Refusal("a part is a series in no letter")

    def _structure(self, node: s.Node, scope: Scope, value: Series) -> Quotient:
        plain = self.evaluator.value
        match node:
            case s.Negate(operand):
                return -self.of(operand, scope)
            case s.Binary("^", base, exponent):
                return self._power(self.of(base, scope), exponent, scope, value)
            case s.Binary(operator, left, right):
                a, b = self.of(left, scope), self.of(right, scope)
                return a + b if operator == "+" else a - b if operator == "-" else a * b if operator == "*" else a / b
            case s.Conditional(condition, then, otherwise):
                return self.of(then if self.evaluator.truth(condition, scope) else otherwise, scope)
            case s.Call():
                return self._call(node, scope)
            case s.Gen(operand, at, grammar):
                series = flow(plain(operand, scope), self.evaluator.grammar(grammar, scope).rule)
                return self._free(series).at(self.of(at, scope))
            case s.Derive(operand, times, grammar):
                return self._derived(
                    self.of(operand, scope),
                    self.evaluator.grammar(grammar, scope).rule,
                    as_integer(plain(times, scope)),
                )
            case s.Operate(factor, letter, times, operand):
                series, name = self.of(operand, scope), as_letter(plain(letter, scope))
                for _ in range(self._few(plain(times, scope))):
                    series = self.of(factor, scope) * self._by(series, name)
                return series
            case s.Substitute(operand, letters, values):
                return self._substituted(
                    operand,
                    scope,
                    {as_letter(plain(x, scope)): (v, scope) for x, v in zip(letters, values, strict=True)},
                )
            case s.Apply():
                return self._apply(node, scope, value)
            case s.Comprehension("sum" | "prod" as kind, _, (clause, *_)):
                domain = plain(clause.domain, scope)
                if type(domain) is Endless and kind == "sum":
                    return self._infinite(node, domain.low, scope)
                if type(domain) is not Endless and not isinstance(domain, Family):
                    scopes = [scope.bind(clause.name, element) for element in elements(domain)]
                    total = Quotient.of(int(kind == "prod"))
                    for inner in scopes[: self._few(len(scopes))]:
                        if self.evaluator.truth(clause.condition, inner):
                            total = (
                                total * self.of(node.rest, inner)
                                if kind == "prod"
                                else total + self.of(node.rest, inner)
                            )
                    return total
        raise Refusal("this kind of series has no differential system")

    @staticmethod
    def _few(value: Value) -> int:
        count = as_integer(value)
        if count > MAX_PARTS:
            raise Refusal(f"a series is made of more than {MAX_PARTS} parts")
        return count

    def _free(self, series: Quotient) -> Quotient:
        if self.letter in series.letters:
            raise Refusal(f"the series letter {self.letter} also occurs inside the coefficients")
        return series

    def _by(self, series: Quotient, name: str) -> Quotient:
        return series.derivative() if name == self.letter else series.by_letter(name)

    def _derived(self, series: Quotient, rule: Any, times: int) -> Quotient:
        for _ in range(self._few(times)):
            names = sorted(name for name in series.letters | {self.letter} if rule(name) != 0)
            series = Quotient.total(self._by(series, name) * self.exact(rule(name)) for name in names)
        return series

    def _power(self, base: Quotient, exponent: s.Node, scope: Scope, value: Series) -> Quotient:
        constant = self.evaluator.value(exponent, scope)
        if type(constant) is int:
            return base**constant
        if type(constant) is Series or self.letter in radical.letters(constant):
            return exponential(self.of(exponent, scope) * (base.derivative() / base).integral())
        low, shift = base.series.valuation(), value.valuation()
        unit = base.shifted(-low)
        return growing(unit.derivative() / unit * constant, value[shift]).shifted(shift)

    def _call(self, node: s.Call, scope: Scope) -> Quotient:
        calls = self.evaluator.calls
        arguments = tuple(self.evaluator.value(argument, scope) for argument in node.arguments)
        for argument, value in zip(node.arguments, arguments, strict=True):
            if type(value) is Series and value.letter == self.letter:
                self.translator.quotients[id(value)] = value, self.of(argument, scope)
        selected = calls.select(self.translator.claim.definition(node), arguments, scope)
        assert selected, "the call was evaluated, so one of its cases applies"
        case, inner = selected
        return self.of(case.body, inner)

    def _substituted(self, operand: s.Node, scope: Scope, parts: dict[str, tuple[s.Node, Scope]]) -> Quotient:
        values = {name: self.evaluator.value(*part) for name, part in parts.items()}
        own, series = self._in_own_letter(operand, scope, [scope.letter, *parts])
        moving = {
            name for name, value in values.items() if type(value) is Series or self.letter in radical.letters(value)
        }
        if own == self.letter and type(exact := self.evaluator.value(operand, scope)) is rational.Rational:
            stand_ins = {name: rational.letter(f"#new_{name}") for name in values}
            return self.exact(
                self.algebra.substitute(exact, stand_ins), {f"#new_{x}": self.of(*parts[x]) for x in values}
            )
        if moving - {own}:
            raise Refusal("a series is substituted for a letter in the coefficients of another")
        series = self._free(series.substituted(self.algebra, {x: value for x, value in values.items() if x != own}))
        return series.at(self.of(*parts[own])) if own in values else series

    def _apply(self, node: s.Apply, scope: Scope, value: Series) -> Quotient:
        first, *others = node.arguments
        if node.name == "sqrt":
            return self._power(self.of(first, scope), s.Binary("/", s.Number(1), s.Number(2)), scope, value)
        if node.name in ELEMENTARY:
            return _elementary(node.name, self.of(first, scope))
        rest = [self.evaluator.value(other, scope) for other in others]
        match node.name, rest:
            case "diff", [letter, *order]:
                series = self.of(first, scope)
                for _ in range(self._few((*order, 1)[0])):
                    series = self._by(series, as_letter(letter))
                return series
            case "integral", [letter] if as_letter(letter) == self.letter:
                return self.of(first, scope._replace(letter=self.letter)).integral()
            case "reversion", [letter] if as_letter(letter) == self.letter:
                inverse = Function(0)
                slope = (Quotient.of(1) / self.of(first, scope._replace(letter=self.letter)).derivative()).poly
                (inverse.slope,) = transforms.at_inner([slope], inverse.poly, lambda results: results[0])
                return Quotient(inverse.poly)
            case "coeff", [letter, int(order)] if 0 <= order <= 8:
                own, series = self._in_own_letter(first, scope, [as_letter(letter), scope.letter])
                for step in range(order if own == self.letter else 0):
                    series = series.by_letter(as_letter(letter)) * fmpq(1, step + 1)
                if own == self.letter:
                    return series.substituted(self.algebra, {as_letter(letter): 0})
        raise Refusal(f"'{node.name}' of a series has no differential system here")

    def _infinite(self, node: s.Comprehension, low: int, scope: Scope) -> Quotient:
        translator, clause = self.translator, node.clauses[0]
        index, constants = translator.facts.fresh("n"), dict[str, Quotient]()

        def stand_in(part: s.Node, inner: Scope) -> Scalar:
            translator.series_constant = None
            constants[name := translator.facts.fresh("series", "#")] = self.of(part, inner)
            order_of(constants[name].top)
            translator.series_constant = stand_in
            return rational.letter(name)

        guard = (nonnegative(Affine.of(index) - low),)
        context, inner = Context(translator.facts, guard), scope.bind(clause.name, unknown(index))
        for name, value in scope.local.items():
            if type(value) is Series and name != clause.name:
                inner = inner.bind(name, stand_in(s.Variable(name), scope))
        saved, translator.series_constant = translator.series_constant, stand_in
        try:
            kept = translator.truth(clause.condition, inner, context)
            found: c.Cases[t.Sum] = context.then(
                kept, lambda last, holds: translator.formula(node.rest, inner, last) if holds else c.only(())
            )
        finally:
            translator.series_constant = saved
        terms = [term.where(guard) for term in c.flattened(found)]
        return Quotient.total(self._summed(term, index, constants) for term in terms)

    def _summed(self, term: Term, index: str, constants: dict[str, Quotient]) -> Quotient:
        """The sum of a term over the index: an ordinary generating function, taken at the ratio of its powers."""
        moving, facts = {self.letter, *constants}, self.translator.facts
        if (
            any(atom.source.letters & moving for atom in term.atoms)
            or self.letter in self.translator.transcendentals.letters
        ):
            raise Refusal(f"the series letter {self.letter} also occurs inside the coefficients")
        powers = [(base, e) for base, e in term.powers if radical.letters(base) & moving]
        if not powers:
            last = interval(term.guard, index)[1]
            if last > MAX_PARTS:
                raise Refusal(f"the power of {self.letter} does not grow along an infinite sum")
            return self.exact(
                self.translator.generating.value(replace(term, indices=(*term.indices, index))), constants
            )
        form = min((exponent.linear for _, exponent in powers), key=lambda each: abs(each[index]))
        if index not in form.unknowns or not form.unknowns <= {index, *term.indices}:
            raise Refusal(f"the power of {self.letter} depends on a statistic")
        form = form if form[index] > 0 else -form
        ratio = front = 1
        for base, exponent in powers:
            times = exponent[index] / form[index]
            if (
                exponent.linear != form * times
                or times.denominator != 1
                or exponent.constant.denominator != 1
                or unknowns_in(base)
            ):
                raise Refusal(f"the powers of {self.letter} in a sum do not grow together")
            ratio, front = (
                ratio * rational.power(base, int(times)),
                front * rational.power(base, int(exponent.constant)),
            )
        inner = self.exact(ratio, constants)
        degree = inner.series.valuation()
        rest = replace(term, powers=tuple(pair for pair in term.powers if not radical.letters(pair[0]) & moving))
        if degree < 1:
            raise Refusal(f"the power of {self.letter} does not grow along an infinite sum")
        lead = ratio * rational.power(rational.letter(self.letter), -degree)
        if not radical.letters(lead) & moving:
            rest, form, inner = rest * t.power_of(lead, form), form * degree, T
        clock = facts.fresh("n")
        value = (form - clock).solved_for(index)
        parts = []
        for monomial, coefficient in self._separated(rest.coefficient, moving):
            part = replace(rest, coefficient=monomial).substitute({index: value}).where((whole(value),))
            series = self.translator.generating.series([part], clock)
            parts.append(series.at(inner) * self.exact(coefficient * front, constants))
        return Quotient.total(parts)

    @staticmethod
    def _separated(coefficient: Scalar, moving: set[str]) -> list[tuple[Scalar, Scalar]]:
        """Pairs of a factor free of the series and a factor free of the unknowns."""
        if not radical.letters(coefficient) & moving:
            return [(coefficient, 1)]
        top, below = cleared(coefficient)
        if radical.letters(below) & moving:
            raise Refusal("a denominator holds both the index and the series letter")
        pairs = t.by_monomial(top, unknowns_in(top))
        return [
            (rational.divide(rational.from_monomials(powers, {tuple(powers.values()): 1}), below), rest)
            for powers, rest in pairs
        ]


def _elementary(name: str, argument: Quotient) -> Quotient:
    """The evaluator has checked that the argument starts at 0, or at 1 for `log`."""
    one, speed = Quotient.of(1), argument.derivative()
    match name:
        case "exp":
            return exponential(argument)
        case "log":
            return (speed / argument).integral()
        case "arctan":
            return (speed / (one + argument * argument)).integral()
        case "arcsin":
            return (speed * growing(argument * speed / (one - argument * argument), 1)).integral()
    odd, even = Function(0), Function(1)
    odd.slope, even.slope = speed.poly * even.poly, speed.poly * odd.poly * (1 if name.endswith("h") else -1)
    top, bottom = {
        "sin": (odd.poly, ONE),
        "cos": (even.poly, ONE),
        "tan": (odd.poly, even.poly),
        "sec": (ONE, even.poly),
    }[name[:3]]
    return Quotient(top, bottom)
