"""Whether a definition needs a parameter as the letter after which it is named, so that its value goes in last.

A(n, x): D^n(x)            needs x
B(n, x): A(n, x) / x       does not: A has an x of its own, and B(n, 0) divides by 0
C(x): g(x, x)              might, if g(a, x) is diff(a, x); such a call is refused
G(x): h(x) / x             needs x, if h(a) is D(a)
E(0, x): x / x             does not, whatever the other cases of E need: E(0, 0) divides by 0
F(x): D(x) * floor(x)      needs x, but floor sees the value; such a call is refused
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from verify.language import syntax
from verify.language.statement import Statement

_ELEMENTARY = ("sqrt", "exp", "log", "sin", "cos", "tan", "sec", "sinh", "cosh", "tanh", "sech", "arcsin", "arctan")
_OF_FORMULAS = ("diff", "coeff", "integral", "reversion", "binomial", *_ELEMENTARY)
_LETTER_ARGUMENTS = {
    **dict.fromkeys(("diff", "coeff", "first_terms", "integral", "reversion", "degree", "gamma_coefficient"), 1),
    **dict.fromkeys(("real_rooted", "unimodal", "log_concave", "palindromic", "gamma_positive"), 1),
    "interlaces": 2,
}


def letter_argument(node: syntax.Apply) -> int | None:
    """The place of the argument that names a letter. In degree(T, v), where T is free of v, that is a vertex.

    The kernel must know this even of a function that it has no rules for, since a branch that is not taken may hold it.
    """
    at, arguments = _LETTER_ARGUMENTS.get(node.name), node.arguments
    if at is None or at >= len(arguments):
        return None
    is_letter = isinstance(arguments[at], syntax.Letter) or arguments[at] in arguments[0].free
    return at if is_letter or node.name != "degree" else None


def _letter_places(node: syntax.Node) -> Sequence[syntax.Node]:
    """The parts of an operator in which a parameter stands for a letter."""
    match node:
        case syntax.Derive(operand) | syntax.Gen(operand):
            return [operand]
        case syntax.Operate(_, letter):
            return [letter]
        case syntax.Apply(_, arguments) if at := letter_argument(node):
            return [arguments[at]]
        case syntax.Substitute(_, letters):
            return letters
    return []


def _names_letter(statement: Statement, node: syntax.Node, name: str) -> bool:
    """Whether the node is the letter, or derives by a grammar that holds it."""
    if isinstance(node, syntax.Derive | syntax.Gen):
        rules = statement.grammars[node.grammar]
        return name in rules or any(syntax.Letter(name) in statement.reachable(rule) for rule in rules.values())
    return node == syntax.Letter(name)


def _brings(statement: Statement, roots: Iterable[syntax.Node], name: str, seen: set[syntax.Key]) -> bool:
    """Whether the letter comes in, other than through a definition that has a parameter of that name."""
    for node in (node for root in roots for node in syntax.descendants(root)):
        if isinstance(node, syntax.Call) and node.key not in seen:
            seen.add(node.key)
            inner = [case.body for case in statement.definitions[node.key].cases if name not in case.parameters]
            if _brings(statement, inner, name, seen):
                return True
        elif _names_letter(statement, node, name):
            return True
    return False


def _acts_on(nodes: Iterable[syntax.Node], name: str) -> bool:
    return any(syntax.Variable(name) in part.free for node in nodes for part in _letter_places(node))


def _holding(node: syntax.Node | None, name: str) -> Iterator[syntax.Node]:
    """The node and those below it that mention the parameter, other than where an index of that name hides it."""
    if node is None or syntax.Variable(name) not in node.free:
        return
    yield node
    parts: Sequence[syntax.Node | None] = node.parts
    if isinstance(node, syntax.Comprehension):
        clause = node.clauses[0]
        parts = [clause.domain] if clause.name == name else [clause.domain, clause.condition, node.rest]
    for part in parts:
        yield from _holding(part, name)


def _comes_to_operator(statement: Statement, body: syntax.Node, name: str, seen: set[tuple[syntax.Key, int]]) -> bool:
    """Whether the parameter comes to a letter's place, here or through parameters that stand for no letter."""
    nodes = list(_holding(body, name))
    for call in (node for node in nodes if isinstance(node, syntax.Call)):
        for at, argument in enumerate(call.arguments):
            if syntax.Variable(name) not in argument.free or (call.key, at) in seen:
                continue
            seen.add((call.key, at))
            for case in statement.definitions[call.key].cases:
                inner = case.parameters[at]
                is_plain = call.library or inner not in statement.letters
                if inner and is_plain and _comes_to_operator(statement, case.body, inner, seen):
                    return True
    return _acts_on(nodes, name)


def _is_needed(statement: Statement, case: syntax.Case, name: str) -> bool:
    return (
        _acts_on(syntax.descendants(case), name)
        or _brings(statement, [case.body], name, set())
        or _comes_to_operator(statement, case.body, name, set())
    )


def _tested(node: syntax.Node) -> Sequence[syntax.Node]:
    """The parts of a node whose values it must see, since it does more than compute with them."""
    match node:
        case syntax.Case(patterns):
            return [pattern for pattern, name in zip(patterns, node.parameters, strict=True) if not name]
        case syntax.Apply(name) if name in _OF_FORMULAS:
            return []
        case (
            syntax.Apply() | syntax.Compare() | syntax.Range() | syntax.SetOf() | syntax.Index() | syntax.Binary("mod")
        ):
            return node.parts
    return []


def _is_needed_at(statement: Statement, call: syntax.Call, places: Sequence[int], name: str) -> bool:
    """Whether the call takes one of these arguments for the letter. It then matters if another holds that letter."""
    cases = () if call.library else statement.definitions[call.key].cases
    return any(case.parameters[at] == name and _is_needed(statement, case, name) for case in cases for at in places)


def _is_tested(statement: Statement, key: syntax.Key, given: Sequence[int], name: str, seen: set[object]) -> bool:
    """Whether the arguments at the given places, or the letter, come to a test here or in what is called."""
    seen.add((key, *given))
    for case in statement.definitions[key].cases:
        names = {case.parameters[at] for at in given}

        def carries(part: syntax.Node, names: set[str | None] = names) -> bool:
            return any(each.name in names for each in part.free) or _brings(statement, [part], name, set())

        if None in names or any(carries(part) for node in syntax.descendants(case) for part in _tested(node)):
            return True
        for call in (node for node in syntax.descendants(case) if isinstance(node, syntax.Call)):
            places = [at for at, argument in enumerate(call.arguments) if carries(argument)]
            if len(places) > 1 and _is_needed_at(statement, call, places, name):
                return True
            if places and (call.key, *places) not in seen and _is_tested(statement, call.key, places, name, seen):
                return True
    return False


def operated_on(statement: Statement, call: syntax.Call) -> set[str]:
    """The letters in which the definition may take a derivative, a coefficient or the like, other than by a grammar."""
    nodes = statement.reachable(statement.definitions[call.key])
    places = (
        part for node in nodes if not isinstance(node, syntax.Derive | syntax.Gen) for part in _letter_places(node)
    )
    names = {part.name if isinstance(part, syntax.Letter | syntax.Variable) else "" for part in places}
    return names if names <= set(statement.letters) else set(statement.letters)


def _is_met(statement: Statement, definition: syntax.Definition, name: str) -> bool:
    """Whether the definition or any that it uses has the letter, or needs a parameter of that name."""
    nodes = list(statement.reachable(definition))
    return _acts_on(nodes, name) or any(_names_letter(statement, node, name) for node in nodes)


def _is_passed_on(statement: Statement, definition: syntax.Definition, name: str) -> bool:
    """Whether the parameter goes, under a name that is no letter's, to a definition that uses an operator."""
    return any(
        syntax.Variable(name) in argument.free
        and (node.library or any(case.parameters[at] not in statement.letters for case in callee.cases))
        and any(map(_letter_places, statement.reachable(callee)))
        for node in syntax.descendants(definition)
        if isinstance(node, syntax.Call)
        for callee in [statement.definitions[node.key]]
        for at, argument in enumerate(node.arguments)
    )


@dataclass(frozen=True)
class Namesake:
    """A parameter that has a letter's name, and what the definition does with it."""

    position: int
    name: str
    needed: bool
    met: bool
    passed_on: bool
    shared: bool = False
    """Whether it is needed, but also as a value: by a test, a pattern, an index of its name, or a case that recurs or
    that takes another value last."""
    first: tuple[syntax.Case, ...] = ()
    """If it is needed, but some cases take the value first: all the cases, with 0 as the body of the others."""

    def is_letter(self, as_symbol: bool) -> bool:
        """A definition that is kept as a function symbol keeps the letter in place, so that it can hand it on."""
        return self.needed or (self.met and as_symbol)

    def is_doubtful(self, as_symbol: bool, given_formula: bool) -> bool:
        """Whether a call might have two values, unless it gives the letter itself."""
        if self.needed:
            return self.shared
        return self.is_letter(as_symbol) or ((self.met or given_formula) and self.passed_on)


def _namesake(statement: Statement, key: syntax.Key, at: int, name: str) -> Namesake:
    definition = statement.definitions[key]
    met, passed_on = _is_met(statement, definition, name), _is_passed_on(statement, definition, name)
    others = [case for case in definition.cases if not _is_needed(statement, case, name)]
    if len(others) == len(definition.cases):
        return Namesake(at, name, False, met, passed_on)
    by_value = [case for case in others if syntax.Variable(name) in case.body.free]
    shared = (
        any(case.parameters[at] != name for case in definition.cases)
        or any(isinstance(part, syntax.Clause) and part.name == name for part in syntax.descendants(definition))
        or any(definition in statement.reachable(case) for case in by_value)
        or any(_is_needed(statement, case, x) for case in by_value for x in statement.letters if x in case.parameters)
        or _is_tested(statement, key, [at], name, set())
    )
    cases = (case if case in by_value else replace(case, body=syntax.Number(0)) for case in definition.cases)
    return Namesake(at, name, True, met, passed_on, shared, tuple(cases) if by_value else ())


def named_like_letters(statement: Statement, call: syntax.Call) -> Iterator[Namesake]:
    for at in range(0 if call.library else len(call.arguments)):
        names = {case.parameters[at] for case in statement.definitions[call.key].cases}
        yield from (_namesake(statement, call.key, at, name) for name in sorted(statement.letters) if name in names)
