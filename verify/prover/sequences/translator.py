"""Reads an expression in integer variables as a sum of terms, case by case, and shows that it is defined."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from verify.algebra.operations import is_formula
from verify.algebra.radical import letters as letters_in
from verify.algebra.rational import Scalar
from verify.algebra.series import Series
from verify.errors import ClaimError, NotASeries, Undefined
from verify.evaluation.evaluator import Evaluator
from verify.evaluation.scope import Scope
from verify.language import syntax as s
from verify.library.values import Endless, as_letter
from verify.objects import shapes
from verify.prover.refusal import Refusal
from verify.prover.sequences import cases as c
from verify.prover.sequences import functions, operators, parameters, recurrences, sums
from verify.prover.sequences import terms as t
from verify.prover.sequences.cases import Cases, Context, only
from verify.prover.sequences.generating import Generating
from verify.prover.sequences.linear import Affine, Guard, nonnegative, scalar, unknowns_in, whole, zero
from verify.prover.sequences.members import Member
from verify.prover.sequences.readings import Interval, Reading, readings, terms_of, unknown, varies
from verify.prover.sequences.terms import Sum
from verify.prover.sequences.transcendentals import Transcendentals

MAX_NODES = 50_000
SIGN_TESTS: dict[str, Callable[[int], bool]] = {
    "=": lambda sign: sign == 0,
    "!=": lambda sign: sign != 0,
    "<": lambda sign: sign < 0,
    "<=": lambda sign: sign <= 0,
    ">": lambda sign: sign > 0,
    ">=": lambda sign: sign >= 0,
}


class Translator:
    def __init__(self, evaluator: Evaluator, closed_form: Callable[["Translator", s.Node, Scope], Any]) -> None:
        """`closed_form` gives the quotient for an expression whose value is a power series."""
        self.evaluator = evaluator
        self.claim = evaluator.claim
        self.algebra = evaluator.algebra
        self.generating = Generating(self.algebra)
        self.facts = self.generating.facts
        self.closed_form = partial(closed_form, self)
        self.transcendentals = Transcendentals(self.algebra)
        self.models = recurrences.Models(self)
        self.series_constant: Callable[[s.Node, Scope], Scalar] | None = None
        """Inside an infinite sum, what stands for a part that is a series and does not depend on the index."""
        self.quotients: dict[int, tuple[Series, Any]] = {}
        """The closed form of each series met so far, by the series's identity."""
        self.ratios: list[Scalar] = []
        """Those of the geometric series that were summed. Their closed forms hold only while these vanish at 0."""
        self._nodes = 0

    def inputs(self, node: s.Node, scope: Scope) -> list[Reading]:
        return [*map(scope.lookup, sorted(node.free, key=str)), *map(scope.given.get, self.claim.given_in(node))]

    def read(self, node: s.Node, scope: Scope, context: Context) -> Cases[Reading]:
        self._nodes += 1
        try:
            if self._nodes > MAX_NODES:
                raise Refusal("the translation is longer than its budget")
            if isinstance(node, s.Variable) and (value := scope.lookup(node)) is not None:
                return only(value)
            inputs = self.inputs(node, scope)
            fixed = not any(varies(value) or self.stands_for_series(value) for value in inputs)
            if fixed and (value := self._constant(node, scope)) is not None:
                return only(value)
            return self._structure(node, scope, context)
        except Refusal as refusal:
            raise refusal.at(node) from None

    def stands_for_series(self, value: Reading) -> bool:
        return is_formula(value) and type(value) is not Series and any(x[0] == "#" for x in t.Term(value).letters)

    def vanishes(self, value: Scalar, letter: str) -> bool:
        """Whether the value is sure to be a series in the letter that starts after the constant term."""
        if unknowns_in(value) or any(name.startswith("#series") for name in letters_in(value)):
            return False
        try:
            return bool(self.algebra.expand(self.transcendentals.restored(value), letter).vanishes_below(1))
        except NotASeries:
            return False

    def _constant(self, node: s.Node, scope: Scope) -> Reading:
        """None for a series that must be read by its form."""
        try:
            value = self.evaluator.value(node, scope)
        except ClaimError as error:
            raise Refusal(f"a part may be undefined ({error.cause})") from None
        except NotASeries:
            return None
        if type(value) is Series:
            return self.series_constant(node, scope) if self.series_constant else None
        return value

    def formula(self, node: s.Node, scope: Scope, context: Context) -> Cases[Sum]:
        try:
            return [(guard, terms_of(value)) for guard, value in self.read(node, scope, context)]
        except Refusal as refusal:
            raise refusal.at(node) from None

    def form(self, node: s.Node, scope: Scope, context: Context) -> Cases[Affine]:
        try:
            return context.then(self.formula(node, scope, context), c.forms)
        except Refusal as refusal:
            raise refusal.at(node) from None

    def truth(self, node: s.Node | None, scope: Scope, context: Context) -> Cases[bool]:
        found = only(True) if node is None else self.read(node, scope, context)
        if not all(type(value) is bool for _, value in found):
            raise Refusal("something other than a statement stands as a condition")
        return found

    def fixed(self, node: s.Node, scope: Scope, context: Context) -> Any:
        """The value of a part that may not depend on the variables."""
        (guard, value), *others = self.read(node, scope, context)
        if others or guard or varies(value):
            raise Refusal("something depends on a variable where the prover needs a constant").at(node)
        return value

    def letter(self, node: s.Node, scope: Scope, context: Context) -> str:
        return as_letter(self.fixed(node, scope, context))

    def together(self, nodes: Sequence[s.Node], scope: Scope, context: Context) -> Cases[tuple[Reading, ...]]:
        return context.each(partial(self.read, node, scope) for node in nodes)

    def _structure(self, node: s.Node, scope: Scope, context: Context) -> Cases[Reading]:
        match node:
            case s.Negate(operand):
                return readings([(guard, t.negated(value)) for guard, value in self.formula(operand, scope, context)])
            case s.Binary(operator, left, right):
                sides = context.each(partial(self.formula, side, scope) for side in (left, right))
                return readings(context.then(sides, lambda inner, pair: self._binary(inner, operator, *pair)))
            case s.Compare(operators, (first, *others)):
                return context.then(self.read(first, scope, context), partial(self._chain, operators, others, scope))
            case s.Not(operand):
                return [(guard, not holds) for guard, holds in self.truth(operand, scope, context)]
            case s.Logic(operator, left, right):
                return context.then(self.truth(left, scope, context), partial(self._logic, operator, right, scope))
            case s.Conditional(condition, then, otherwise):
                branches = self.truth(condition, scope, context)
                return context.then(
                    branches, lambda inner, holds: self.read(then if holds else otherwise, scope, inner)
                )
            case s.Range():
                return sums.interval(self, node, scope, context)
            case s.Comprehension():
                return sums.comprehension(self, node, scope, context)
            case s.Index(word, position):
                member = self.read(word, scope, context)[0][1] if isinstance(word, s.Variable) else None
                if not isinstance(member, Member) or getattr(member.shape, "as_set", False):
                    raise Refusal("a word that is not the object itself is read at a varying place")
                places = self.form(position, scope, context)
                return [(guard, unknown(member.entry(context.given(guard), place))) for guard, place in places]
            case s.Call(_, arguments):
                return context.then(self.together(arguments, scope, context), partial(self.call, node, scope))
            case s.Apply():
                return functions.apply(self, node, scope, context)
            case s.Derive() | s.Operate():
                return functions.iterated(self, node, scope, context)
            case s.Substitute(operand, letters, values):
                pairs = zip(letters, values, strict=True)
                new = {self.letter(name, scope, context): self.fixed(value, scope, context) for name, value in pairs}
                if len(new) < len(letters):
                    raise Refusal("one letter is replaced twice")
                return self.substituted(self.formula(operand, scope, context), new, context)
            case s.Letter():
                raise Refusal("a letter's index varies, so the alphabet is infinite")
        raise Refusal("this construct has no translation when its parts vary")

    def substituted(self, found: Cases[Sum], values: dict[str, Reading], context: Context) -> Cases[Reading]:
        if not all(is_formula(value) for value in values.values()):
            raise Refusal("a letter is replaced by something that holds a variable")
        if self.series_constant and any(
            name[0] == "#" for _, terms in found for term in terms for name in term.letters
        ):
            raise Refusal("a substitution is made in a series inside an infinite sum")
        values = self.transcendentals.substitution(values)
        if any(term.atoms for _, terms in found for term in terms):
            self._keep_convergent(values)
        return readings(
            [(g, operators.substituted(context.given(g), self.algebra, terms, values)) for g, terms in found]
        )

    def _keep_convergent(self, values: dict[str, Reading]) -> None:
        for ratio in [ratio for ratio in self.ratios if letters_in(ratio) & values.keys()]:
            try:
                moved = self.algebra.substitute(ratio, values)
            except Undefined:
                raise Refusal("a substitution meets a pole of the terms of an infinite sum") from None
            names = {name for name in letters_in(moved) if name[0] != "#"} | self.transcendentals.letters
            if moved != 0 and not any(self.vanishes(moved, name) for name in sorted(names)):
                raise Refusal("after a substitution, an infinite sum is no power series")
            self.ratios += [moved] * (moved not in self.ratios)

    def _binary(self, context: Context, operator: str, left: Sum, right: Sum) -> Cases[Sum]:
        match operator:
            case "+" | "-":
                return only(t.collected(left + (right if operator == "+" else t.negated(right))))
            case "*" | "/":
                return only(t.times(left, right if operator == "*" else c.reciprocal(context, right)))
            case "^":
                return context.then(c.forms(context, right), lambda inner, e: c.power(inner, self.algebra, left, e))
        modulus = t.as_form(right)
        if modulus is None or modulus.slopes or modulus.constant <= 0:
            raise Refusal("a modulus is not a positive constant")
        rests = context.then(c.forms(context, left), lambda inner, form: c.residues(inner, form, modulus.constant))
        return [(guard, t.constant(scalar(rest))) for guard, rest in rests]

    def _logic(self, operator: str, right: s.Node, scope: Scope, context: Context, left: bool) -> Cases[bool]:
        if operator != "iff" and left == (operator == "or"):
            return only(operator != "and")
        return [
            (guard, holds == left if operator == "iff" else holds) for guard, holds in self.truth(right, scope, context)
        ]

    def _chain(
        self, signs: Sequence[str], operands: Sequence[s.Node], scope: Scope, context: Context, left: Reading
    ) -> Cases[bool]:
        if not signs:
            return only(True)

        def link(inner: Context, right: Reading) -> Cases[bool]:
            rest = partial(self._chain, signs[1:], operands[1:], scope)
            return inner.then(
                self.related(inner, signs[0], left, right),
                lambda last, holds: rest(last, right) if holds else only(False),
            )

        if isinstance(operands[0], s.SetOf) and signs == ("in",):
            tests = self.together(operands[0].elements, scope, context)
            return context.then(tests, lambda inner, values: self._among(inner, left, values))
        return context.then(self.read(operands[0], scope, context), link)

    def related(self, context: Context, sign: str, left: Reading, right: Reading) -> Cases[bool]:
        if self.stands_for_series(left) or self.stands_for_series(right):
            raise Refusal("a condition compares series")
        if not (varies(left) or varies(right)):
            return only(self.evaluator.related(sign, left, right))
        if sign in SIGN_TESTS:
            return c.signs(context, t.collected(terms_of(left) + t.negated(terms_of(right))), SIGN_TESTS[sign])
        if isinstance(right, frozenset):
            found = self._among(context, left, sorted(right, key=str))
        else:
            found = context.then(c.forms(context, terms_of(left)), lambda inner, form: self._inside(inner, form, right))
        return [(guard, holds == (sign == "in")) for guard, holds in found]

    def _among(self, context: Context, value: Reading, choices: Sequence[Reading]) -> Cases[bool]:
        if not choices:
            return only(False)
        first = self.related(context, "=", value, choices[0])
        return context.then(first, lambda inner, holds: only(True) if holds else self._among(inner, value, choices[1:]))

    def _inside(self, context: Context, form: Affine, domain: Reading) -> Cases[bool]:
        if isinstance(domain, Member) and isinstance(domain.shape, shapes.Free) and domain.shape.as_set:
            inside = self.all_hold(context, (whole(form), nonnegative(form - 1), nonnegative(domain.size - form)))
            return context.then(
                inside, lambda inner, holds: inner.test(zero(domain.entry(inner, form) - 1)) if holds else only(False)
            )
        if isinstance(domain, range | Endless | Interval):
            return self.all_hold(context, (whole(form), *Interval.of(domain).guard(form)))
        raise Refusal("membership is asked of something other than a range or a listed set")

    def all_hold(self, context: Context, guard: Guard) -> Cases[bool]:
        return context.among(
            [(guard, True), *((other, False) for other in self.facts.complement(context.guard, guard))]
        )

    def call(self, node: s.Call, scope: Scope, context: Context, arguments: tuple[Reading, ...]) -> Cases[Reading]:
        definition = self.claim.definition(node)
        recurs = any(isinstance(part, s.Call) and part.key == node.key for part in self.claim.reachable(definition))
        late = recurs and not node.library
        places = parameters.after_all_cases(self.evaluator, definition, arguments, scope) if late else {}
        last = {name: arguments[at] for at, name in places.items()}
        arguments = tuple(self.evaluator.letter(places[at]) if at in places else x for at, x in enumerate(arguments))
        found = self.models.call(node, scope, context, arguments)
        return self.substituted([(g, terms_of(value)) for g, value in found], last, context) if last else found

    def unfolded(
        self, cases: Sequence[s.Case], scope: Scope, context: Context, arguments: tuple[Reading, ...]
    ) -> Cases[Reading]:
        """The body of whichever case of a definition applies."""
        if not cases:
            raise Refusal("it cannot be shown that a definition covers its arguments")
        case = cases[0]
        bound = {name: value for name, value in zip(case.parameters, arguments, strict=True) if name}
        inner = scope.calling(bound | {f"#{at}": value for at, value in enumerate(arguments)})
        tests = [
            s.Compare(("=",), (s.Variable(f"#{at}"), p))
            for at, p in enumerate(case.patterns)
            if not case.parameters[at]
        ]
        condition = case.condition
        for test in reversed(tests):
            condition = test if condition is None else s.Logic("and", test, condition)

        def chosen(last: Context, fits: bool) -> Cases[Reading]:
            if not fits:
                return self.unfolded(cases[1:], scope, last, arguments)
            return self.read(parameters.body_of(self.evaluator, case, own := scope.calling(bound)), own, last)

        return context.then(self.truth(condition, inner, context), chosen)
