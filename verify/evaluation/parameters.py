"""Parameters that are named like letters.

A call puts its arguments in. Only where the body needs such a parameter as a letter does the value go in last:

    A(n, x): D^n(x) + (1 if x = 2 else 0)    is read as    subs(D^n(X), X = x) + (1 if x = 2 else 0)

with X for the letter. Each `subs` takes in as much of the arithmetic around it as it can, so that a pole may cancel
before the value arrives. It takes in no test, range or root of the parameter, since those must see the value.
"""

from collections.abc import Callable, Iterator

from verify.algebra.elementary import ELEMENTARY
from verify.language import syntax
from verify.spec.claim import Claim

_LETTER_PLACES = {
    **dict.fromkeys(("diff", "coeff", "first_terms", "integral", "reversion", "degree", "gamma_coefficient"), 1),
    **dict.fromkeys(("real_rooted", "unimodal", "log_concave", "palindromic", "gamma_positive"), 1),
    "interlaces": 2,
}
"""The argument that names a letter, for each function that has one."""
_TESTS = ("real_rooted", "unimodal", "log_concave", "palindromic", "gamma_positive", "interlaces")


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
        case syntax.Apply(name, arguments) if len(arguments) > _LETTER_PLACES.get(name, len(arguments)):
            return [arguments[_LETTER_PLACES[name]]], list(arguments[: _LETTER_PLACES[name]])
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


def _has_fraction(node: syntax.Node) -> bool:
    """Whether it holds a quotient that is not rounded."""
    if isinstance(node, syntax.Apply) and node.name in ("floor", "ceil"):
        return False
    return (isinstance(node, syntax.Binary) and node.operator == "/") or any(map(_has_fraction, node.parts))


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
        self._bodies: dict[tuple[int, frozenset[str]], syntax.Node | None] = {}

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
            return name in self.claim.letters_in(syntax.Derive(syntax.Number(1), syntax.Number(1), node.grammar))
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

    def _is_arithmetic(
        self, node: syntax.Node, variable: syntax.Variable, roots: bool, seen: frozenset[object] = frozenset()
    ) -> bool:
        """Whether the node only computes with the variable, so that a value can as well be put in afterwards."""
        if variable not in node.free:
            return True
        parts = list(_seeing(node, variable))
        match node:
            case syntax.Variable() | syntax.Negate() | syntax.Binary("+" | "-" | "*" | "/"):
                tested = []
            case syntax.Binary("^", base, exponent):
                tested = [] if roots else [base, exponent] if _has_fraction(exponent) else [exponent]
            case syntax.Conditional(condition):
                tested = [condition]
            case syntax.Comprehension("sum" | "prod" | "det" | "cfrac", body):
                tested = [part for part in parts if part is not body]
            case syntax.Derive(_, times) | syntax.Operate(_, _, times):
                tested = [times]
            case syntax.Gen() | syntax.Substitute():
                tested = []
            case syntax.Apply(name, arguments) if (
                name in ELEMENTARY or name in _LETTER_PLACES or (name == "sqrt" and roots)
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

    def _tests(self, call: syntax.Call, at: int, roots: bool, seen: frozenset[object]) -> bool:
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

    def put_in_last(self, case: syntax.Case, names: frozenset[str]) -> syntax.Node | None:
        """The body with a `subs` around each part that needs one of these as a letter. None if it has two readings."""
        if (id(case), names) not in self._bodies:
            try:
                self._bodies[id(case), names] = self._placed(case.body, names)
            except _TwoValues:
                self._bodies[id(case), names] = None
        return self._bodies[id(case), names]

    def as_series_letters(self, case: syntax.Case, names: frozenset[str]) -> syntax.Node | None:
        """The body with these put in after all else, if it only computes with them."""
        plain = all(self._is_arithmetic(case.body, syntax.Variable(name), roots=True) for name in names)
        return _substitution(case.body, names) if plain and self._gives_formula(case.body) else None

    def _placed(self, node: syntax.Node, names: frozenset[str]) -> syntax.Node:
        if not any(self._needs(node, name) for name in names):
            if any(self._meets_letter(node, syntax.Variable(name), name) for name in names):
                raise _TwoValues
            return node
        here = any(self._needs_here(node, name) for name in names)
        if all(self._commutes(node, name, here) for name in names):
            if self._gives_formula(node):
                return _substitution(node, names)
            if here and isinstance(node, syntax.Apply):
                for name in names:
                    node = _lettered(node, syntax.Variable(name))
                return node
        if here or (isinstance(node, syntax.Comprehension) and self._entangles(node, names)):
            raise _TwoValues
        return _map_parts(node, lambda part: self._placed(part, names))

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

    def _commutes(self, node: syntax.Node, name: str, roots: bool) -> bool:
        """Whether the node only computes with the parameter and with the parts that bring in its letter."""
        variable = syntax.Variable(name)

        def marked(part: syntax.Node) -> syntax.Node:
            if self._needs_here(part, name):
                return variable if self._is_arithmetic(part, variable, roots=True) else syntax.Not(variable)
            return _map_parts(part, marked)

        return self._is_arithmetic(marked(node), variable, roots)


def _substitution(node: syntax.Node, names: frozenset[str]) -> syntax.Node:
    place, ordered = node.place, sorted(names)
    for name in ordered:
        node = _lettered(node, syntax.Variable(name))
    return syntax.Substitute(
        node, tuple(map(syntax.Letter, ordered)), tuple(map(syntax.Variable, ordered)), place=place
    )
