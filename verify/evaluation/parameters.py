"""Parameters that are named like letters.

A call puts its arguments in. Only where the body needs such a parameter as a letter does the value go in last:

    A(n, x): D^n(x) + (1 if x = 2 else 0)    is read as    subs(D^n(X), X = x) + (1 if x = 2 else 0)

with X for the letter. Each `subs` takes in as much of the arithmetic around it as it can, so that a pole may cancel
before the value arrives. It takes in no test, range or root of the parameter, since those must see the value.

Whether x^(n / 2) is a root depends on n. So a call first takes each power that may be one for a root. If that leaves
it undefined, as x^(n (n - 1) / 2) / x is at 0, the value goes in after all but the square roots, which have a sign.
"""

from collections.abc import Callable, Iterator
from enum import IntEnum
from fractions import Fraction

from verify.algebra.elementary import ELEMENTARY
from verify.language import syntax
from verify.language.parameters import letter_argument
from verify.spec.claim import Claim

_TESTS = ("real_rooted", "unimodal", "log_concave", "palindromic", "gamma_positive", "interlaces")


class Roots(IntEnum):
    """Which powers are taken for roots, and so must see the value of a parameter. Each takes in those before it."""

    NONE = 0
    SQUARE = 1
    """Those whose exponent has no variable, and may be half of an odd number."""
    WRITTEN = 2
    """Those whose exponent has a fraction. And the parameter's value goes into any exponent first."""
    VARIABLE = 3
    """Also those whose exponent has a variable, since that may be given a fraction."""


class _TwoValues(Exception):
    """One operation needs the parameter both as a letter and as its value."""


def _acts_on_letter(node: syntax.Node) -> tuple[list[syntax.Node], list[syntax.Node]]:
    """For an operation on a letter: the parts that name the letter, and those that it acts on."""
    match node:
        case syntax.Derive(operand):
            return [operand], [operand]
        case syntax.Gen(operand):
            return [operand], [operand]
        case syntax.Operate(factor, letter, _, operand):
            return [letter], [factor, operand]
        case syntax.Substitute(operand, letters):
            return list(letters), [operand]
        case syntax.Apply(_, arguments) if at := letter_argument(node):
            return [arguments[at]], list(arguments[:at])
    return [], []


def _seeing(node: syntax.Node, variable: syntax.Variable) -> Iterator[syntax.Node]:
    """The children in which the variable is not hidden by an index of the same name."""
    if not isinstance(node, syntax.Comprehension):
        yield from syntax.children(node)
        return
    for clause in node.clauses:
        yield clause.domain
        if clause.name == variable.name:
            return
        yield from filter(None, [clause.condition])
    yield node.body


def _guards(case: syntax.Case) -> list[syntax.Node]:
    """What decides whether the case applies."""
    fixed = [pattern for pattern, name in zip(case.patterns, case.parameters, strict=True) if not name]
    return [*fixed, *filter(None, [case.condition])]


def _is_no_half(exponent: syntax.Node) -> bool:
    """Whether it is plainly a number whose denominator is not 2."""
    match exponent:
        case syntax.Negate(operand):
            return _is_no_half(operand)
        case syntax.Number(value):
            return value.denominator != 2
        case syntax.Binary("/", syntax.Number(top) | syntax.Negate(syntax.Number(top)), syntax.Number(bottom)):
            return bottom != 0 and Fraction(top, bottom).denominator != 2
    return False


def _is_negation(node: syntax.Node) -> bool:
    return isinstance(node, syntax.Negate) or (isinstance(node, syntax.Binary) and node.operator == "-")


def _lettered(node: syntax.Node, variable: syntax.Variable) -> syntax.Node:
    """The node with the letter in the variable's place."""
    if variable not in node.free and not isinstance(node, syntax.Clause):
        return node
    if node == variable:
        return syntax.Letter(variable.name, place=node.place)
    if isinstance(node, syntax.Comprehension):
        seeing = {id(child) for child in _seeing(node, variable)}
        return _map_parts(node, lambda child: _lettered(child, variable) if id(child) in seeing else child)
    return syntax.map_children(node, lambda child: _lettered(child, variable))


def _map_parts(node: syntax.Node, change: Callable[[syntax.Node], syntax.Node]) -> syntax.Node:
    """Like `map_children`, but it passes through the clauses of a comprehension."""
    return syntax.map_children(
        node, lambda part: syntax.map_children(part, change) if isinstance(part, syntax.Clause) else change(part)
    )


class LetterParameters:
    def __init__(self, claim: Claim) -> None:
        self.claim = claim
        self._letters: dict[int, tuple[syntax.Node, set[str]]] = {}
        self._needed: dict[int, set[str]] = {}
        self._bodies: dict[tuple[int, frozenset[str], Roots], syntax.Node | None] = {}
        self._passing: dict[int, bool] = {}

    def letters_in(self, node: syntax.Node) -> set[str]:
        if id(node) not in self._letters:
            if len(self._letters) > 50_000:
                self._letters.clear()
            self._letters[id(node)] = node, self.claim.letters_in(node)
        return self._letters[id(node)][1]

    def needed(self, case: syntax.Case) -> set[str]:
        """The parameters that the body needs as letters."""
        if id(case) not in self._needed:
            named = {name for name in case.parameters if name and name in self.claim.letters}
            self._needed[id(case)] = {name for name in named if self._needs(case.body, name)}
        return self._needed[id(case)]

    def _entered(
        self, call: syntax.Call, at: int, seen: frozenset[object]
    ) -> Iterator[tuple[syntax.Node, syntax.Variable, frozenset[object]]]:
        """Each body of a definition, with the name that one argument has there."""
        if (call.key, at) not in seen:
            for case in self.claim.definition(call).cases:
                if name := case.parameters[at]:
                    yield case.body, syntax.Variable(name), seen | {(call.key, at)}

    def _flows_into(
        self, node: syntax.Node, variable: syntax.Variable, role: int, seen: frozenset[object] = frozenset()
    ) -> bool:
        """Whether the node's own operation takes the variable to name a letter (role 0) or acts on it (role 1)."""
        if isinstance(node, syntax.Call):
            return any(
                self._somewhere(body, inner, role, more)
                for at, argument in enumerate(node.arguments)
                if variable in argument.free
                for body, inner, more in self._entered(node, at, seen)
                if role or node.library or inner.name not in self.claim.letters
            )
        return any(variable in part.free for part in _acts_on_letter(node)[role])

    def _somewhere(
        self, node: syntax.Node, variable: syntax.Variable, role: int, seen: frozenset[object] = frozenset()
    ) -> bool:
        return variable in node.free and (
            self._flows_into(node, variable, role, seen)
            or any(self._somewhere(child, variable, role, seen) for child in _seeing(node, variable))
        )

    def acted_on(self, case: syntax.Case, name: str) -> bool:
        """Whether a parameter comes to stand under D, diff, coeff, subs or the like."""
        return self._somewhere(case.body, syntax.Variable(name), 1)

    def _brings(self, node: syntax.Node, name: str, seen: set[syntax.Key]) -> bool:
        """Whether the node's own operation can bring in the letter, from a definition or a grammar."""
        if isinstance(node, syntax.Derive | syntax.Gen):
            in_rules = self.claim.letters_in(syntax.Derive(syntax.Number(1), syntax.Number(1), node.grammar))
            return name in in_rules or name in self.claim.grammars.get(node.grammar, {})
        if not isinstance(node, syntax.Call) or node.library or node.key in seen:
            return node == syntax.Letter(name)
        seen.add(node.key)
        bodies = (case.body for case in self.claim.definition(node).cases if name not in case.parameters)
        return any(self._brings(part, name, seen) for body in bodies for part in syntax.descendants(body))

    def _needs_here(self, node: syntax.Node, name: str) -> bool:
        return self._brings(node, name, set()) or self._flows_into(node, syntax.Variable(name), 0)

    def _needs(self, node: syntax.Node, name: str) -> bool:
        brings = any(self._brings(part, name, set()) for part in syntax.descendants(node))
        return brings or self._somewhere(node, syntax.Variable(name), 0)

    def _has_fraction(self, node: syntax.Node, seen: frozenset[syntax.Key] = frozenset()) -> bool:
        """Whether it holds a quotient, a decimal or a negative power that is not rounded, also in what it calls."""
        match node:
            case syntax.Apply("floor" | "ceil"):
                return False
            case syntax.Number(value):
                return value.denominator != 1
            case syntax.Binary("/"):
                return True
            case syntax.Binary("^", _, exponent) if any(map(_is_negation, syntax.descendants(exponent))):
                return True
            case syntax.Call() if not node.library and node.key not in seen:
                if self._has_fraction(self.claim.definition(node), seen | {node.key}):
                    return True
        return any(self._has_fraction(part, seen) for part in syntax.children(node))

    def possible_roots(self, case: syntax.Case, given_fraction: bool) -> Roots:
        """A variable may be a fraction if the call gives one, or the case itself does to a parameter or an index."""
        if id(case) not in self._passing:
            nodes = list(self.claim.reachable(case))
            passed = [argument for node in nodes if isinstance(node, syntax.Call) for argument in node.arguments]
            passed += [node for node in nodes if isinstance(node, syntax.SetOf)]
            passed += [node.body for node in nodes if isinstance(node, syntax.Comprehension) and node.kind == "set"]
            self._passing[id(case)] = any(map(self._has_fraction, passed))
        return Roots.VARIABLE if given_fraction or self._passing[id(case)] else Roots.WRITTEN

    def _is_root(self, exponent: syntax.Node, roots: Roots) -> bool:
        if self._has_fraction(exponent):
            return roots >= (Roots.WRITTEN if exponent.free or _is_no_half(exponent) else Roots.SQUARE)
        variables = (node for node in self.claim.reachable(exponent) if isinstance(node, syntax.Variable))
        return roots is Roots.VARIABLE and any(variables)

    def _is_arithmetic(
        self, node: syntax.Node, variable: syntax.Variable, roots: Roots, seen: frozenset[object] = frozenset()
    ) -> bool:
        """Whether the node only computes with the variable, so that a value can as well be put in afterwards."""
        if variable not in node.free:
            return True
        parts = list(_seeing(node, variable))
        match node:
            case syntax.Variable() | syntax.Negate() | syntax.Binary("+" | "-" | "*" | "/"):
                tested = []
            case syntax.Binary("^", base, exponent):
                tested = [base] * self._is_root(exponent, roots) + [exponent] * (roots >= Roots.WRITTEN)
            case syntax.Conditional(condition):
                tested = [condition]
            case syntax.Comprehension("sum" | "prod" | "det" | "cfrac", body):
                tested = [part for part in parts if part is not body]
            case syntax.Derive(_, times) | syntax.Operate(_, _, times):
                tested = [times]
            case syntax.Gen() | syntax.Substitute():
                tested = []
            case syntax.Apply(name, arguments) if (
                name in ELEMENTARY
                or name in _TESTS
                or letter_argument(node)
                or (name == "sqrt" and roots is Roots.NONE)
            ):
                tested = list(arguments[2:]) if name not in ("integral", "interlaces") else []
            case syntax.Apply("binomial", (_, whole)) | syntax.Apply("cyclotomic", (whole, _)):
                tested = [whole]
            case syntax.Call(_, arguments):
                tested = [
                    a for at, a in enumerate(arguments) if variable in a.free and self._tests(node, at, roots, seen)
                ]
            case _:
                return False
        return not any(variable in part.free for part in tested) and all(
            self._is_arithmetic(part, variable, roots, seen) for part in parts
        )

    def _tests(self, call: syntax.Call, at: int, roots: Roots, seen: frozenset[object]) -> bool:
        for case in self.claim.definition(call).cases:
            name = case.parameters[at]
            if name is None or any(syntax.Variable(name) in guard.free for guard in _guards(case)):
                return True
        return not all(
            self._is_arithmetic(body, inner, roots, more) for body, inner, more in self._entered(call, at, seen)
        )

    def _gives_formula(self, node: syntax.Node, depth: int = 0) -> bool:
        match node:
            case syntax.Call() if depth < 8:
                return self._gives_formula(self.claim.definition(node).cases[-1].body, depth + 1)
            case syntax.Conditional(_, _, otherwise):
                return self._gives_formula(otherwise, depth)
            case syntax.Comprehension(kind):
                return kind not in ("all", "any", "set", "word")
            case syntax.Apply(name):
                return name not in _TESTS
        return not isinstance(node, syntax.Compare | syntax.Not | syntax.Logic | syntax.Range | syntax.SetOf)

    def put_in_last(self, case: syntax.Case, names: frozenset[str], roots: Roots) -> syntax.Node | None:
        """The body with a `subs` around each part that needs one of these as a letter. None if it has two readings."""
        if (id(case), names, roots) not in self._bodies:
            try:
                self._bodies[id(case), names, roots] = self._placed(case.body, names, roots)
            except _TwoValues:
                self._bodies[id(case), names, roots] = None
        return self._bodies[id(case), names, roots]

    def as_series_letters(self, case: syntax.Case, names: frozenset[str]) -> syntax.Node | None:
        """The body with these put in after all else, if it only computes with them."""
        plain = all(self._is_arithmetic(case.body, syntax.Variable(name), Roots.NONE) for name in names)
        return _substitution(case.body, names) if plain and self._gives_formula(case.body) else None

    def _placed(self, node: syntax.Node, names: frozenset[str], roots: Roots) -> syntax.Node:
        if not any(self._needs(node, name) for name in names):
            if any(self._meets_letter(node, syntax.Variable(name), name) for name in names):
                raise _TwoValues
            return node
        here = any(self._needs_here(node, name) for name in names)
        if all(self._commutes(node, name, Roots.NONE if here else roots) for name in names):
            if self._gives_formula(node):
                return _substitution(node, names)
            if here and isinstance(node, syntax.Apply):
                for name in names:
                    node = _lettered(node, syntax.Variable(name))
                return node
        if here or (isinstance(node, syntax.Comprehension) and self._entangles(node, names)):
            raise _TwoValues
        return _map_parts(node, lambda part: self._placed(part, names, roots))

    def _meets_letter(
        self, node: syntax.Node, variable: syntax.Variable, name: str, seen: frozenset[object] = frozenset()
    ) -> bool:
        """Whether the variable becomes the `a` of a definition such as g(a, x): diff(a, x), where x is the name."""
        if variable not in node.free:
            return False
        if isinstance(node, syntax.Call):
            for at in (at for at, argument in enumerate(node.arguments) if variable in argument.free):
                for case in () if node.library else self.claim.definition(node).cases:
                    other = case.parameters[at]
                    if other and other != name and name in self.needed(case) and self.acted_on(case, other):
                        return True
                if any(self._meets_letter(body, x, name, more) for body, x, more in self._entered(node, at, seen)):
                    return True
        return any(self._meets_letter(child, variable, name, seen) for child in _seeing(node, variable))

    def _entangles(self, node: syntax.Comprehension, names: frozenset[str]) -> bool:
        """Whether an index hides one of the parameters, or carries its value to where it is needed as a letter."""
        return any(
            clause.name == name
            or (not isinstance(clause.domain, syntax.Range) and syntax.Variable(name) in clause.domain.free)
            for clause in node.clauses
            for name in names
        )

    def _commutes(self, node: syntax.Node, name: str, roots: Roots) -> bool:
        """Whether the node only computes with the parameter and with the parts that bring in its letter."""
        variable = syntax.Variable(name)

        def marked(part: syntax.Node) -> syntax.Node:
            if self._needs_here(part, name):
                return variable if self._is_arithmetic(part, variable, Roots.NONE) else syntax.Not(variable)
            return _map_parts(part, marked)

        return self._is_arithmetic(marked(node), variable, roots)


def _substitution(node: syntax.Node, names: frozenset[str]) -> syntax.Node:
    place, ordered = node.place, sorted(names)
    for name in ordered:
        node = _lettered(node, syntax.Variable(name))
    return syntax.Substitute(
        node, tuple(map(syntax.Letter, ordered)), tuple(map(syntax.Variable, ordered)), place=place
    )
