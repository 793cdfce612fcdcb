"""From a claim, with its definitions and grammars, to the goals that a derivation must reach.

For n >= 1, `sum(1 / (k (k + 1)) for k in 1..n) = n / (n + 1)` has three: that k (k + 1) is not 0 for any k in 1..n,
that n + 1 is not 0, and the equation. Each is under the hypothesis n >= 1.

A definition is written out at each call, unless the derivation gives it a `Signature`, as it must for one that recurs.
Then it is a function symbol. From `F(0): 0` and `F(n): n + F(n - 1)` comes: if n = 0 or the evaluation of F(n - 1)
ends, then that of F(n) does, and F(n) is 0 or n + F(n - 1) accordingly. A call needs that its evaluation ends, so
termination is proved with the rest of definedness, by induction.
"""

from collections.abc import Container, Mapping, Sequence
from functools import reduce
from typing import NamedTuple

from verify.kernel import Rejected, require
from verify.kernel.arithmetic import call, ends, factorial, inverse, is_integer, power
from verify.kernel.calculus import along, derivative, holds, indexed
from verify.kernel.conditions import TRUE, at_most, both, choice, conjuncts, implies
from verify.kernel.expressions import ExpressionReader, Scope, ranging
from verify.kernel.families import ELEMENT, Family, Meaning, Set, Unsupported, Word, as_set, as_sort, kind_of
from verify.kernel.functions import ENDLESS, letter_of
from verify.kernel.logic import Definition, Theory
from verify.kernel.terms import ANY_LETTER, FORMULA, INDEXED_LETTERS, INTEGER, ONE, RATIONAL, SEQUENCE, TRUTH, ZERO
from verify.kernel.terms import Atom, Condition, Function, Term, letter, remembered, substitute, subterms, total
from verify.kernel.terms import variable
from verify.language import syntax
from verify.language.parameters import named_like_letters, operated_on
from verify.language.statement import Statement

SORTS = {"integer": INTEGER, "rational": RATIONAL, "formula": FORMULA, "truth": TRUTH}
FEW_DERIVATIONS = 4
Parameters = tuple[list[Meaning], dict[Atom, Term]]


class Signature(NamedTuple):
    """The kinds of a function's parameters and of its value, and the letters that it holds ("[]" for any x[i]).

    A kind is one of `SORTS`; or "word" or "tree" for a parameter; or "set" for the value, or "positions" if
    that is plainly a set of positions of the first word or tree that the function takes or is given.
    """

    parameters: tuple[str, ...]
    value: str = "integer"
    letters: tuple[str, ...] = ()


class Mismatch(Rejected):
    """A definition has no signature, or too narrow a one. `fitting` would do for what was met."""

    def __init__(self, name: str, fitting: Signature) -> None:
        super().__init__(f"{name} needs another signature")
        self.name, self.fitting = name, fitting


def symbol_name(key: syntax.Key) -> str:
    return f"{key[0]}/{key[1]}" + "/library" * key[2]


class ClaimReader(ExpressionReader):
    def __init__(self, statement: Statement, letters: Sequence[Atom], signatures: Mapping[str, Signature]) -> None:
        super().__init__()
        self.statement, self.theory, self.signatures = statement, Theory(), signatures
        self.letters, self.given = {str(x.label): x for x in letters}, {}
        self.substitutes_last = self.takes_root = False
        """Whether a parameter's value goes in a letter's place last, and whether a parameter is under a root."""
        self._started: set[Function] = set()
        """The functions whose definitions are in the theory, or on their way there."""
        self.varying: dict[str, frozenset[Atom]] = {}
        """For each name that `for` binds, the variables on which its value depends."""
        self._open: list[syntax.Key] = []

    def read(self, node: syntax.Node, scope: Scope) -> Meaning:
        match node:
            case syntax.Call(_, arguments):
                return self._call(node, [self.read(argument, scope) for argument in arguments])
            case syntax.Derive(operand, times, grammar):
                return self._derived(self._rules(grammar), self.integer(times, scope, 0), self.term(operand, scope))
            case syntax.Apply("diff", (operand, x, *order)):
                return self.read(syntax.Operate(syntax.Number(1), x, (*order, syntax.Number(1))[0], operand), scope)
            case syntax.Operate(factor, x, times, operand):
                rule = letter_of(self.read(x, scope)), self.term(factor, scope)
                return self._derived([rule], self.integer(times, scope, 0), self.term(operand, scope))
            case syntax.Gen(operand, at, grammar):
                body = self._derived(self._rules(grammar), n := self.new_variable(), self.term(operand, scope))
                return self.series(n, body * power(self.term(at, scope), n) * inverse(factorial(n)))
            case syntax.Apply("sqrt", (base,)) | syntax.Binary("^", base) if self._open:
                # The sign of a root depends on the value of a parameter under it, as a test would.
                term = as_sort(super().read(node, scope), FORMULA)
                rooted = {x.label for atom in subterms(term) if atom.operation == "root" for x in atom.letters}
                self.takes_root |= any(x in scope or not all(each.given for each in base.free) for x in rooted)
                return term
        return super().read(node, scope)

    def _call(self, node: syntax.Call, arguments: list[Meaning]) -> Meaning:
        name, last = symbol_name(node.key), dict[int, Atom]()
        for use in named_like_letters(self.statement, node):
            x, argument = self.letters[use.name], arguments[use.position]
            if argument is not x and use.is_doubtful(name in self.signatures, kind_of(argument) == "formula"):
                raise Unsupported(f"the parameter {use.name} of {node.name} may or may not be the letter {use.name}")
            # A case that does not need the letter must be defined at the value itself.
            self._cases(() if argument is x else use.first, arguments, ZERO)
            last |= {use.position: x} if use.is_letter(name in self.signatures) else {}
        values = {x: as_sort(arguments[at], FORMULA) for at, x in last.items() if arguments[at] is not x}
        moved = [*values, *(value for value in values.values() if value in self.letters.values())]
        if any(holds(a, x) for at, a in enumerate(arguments) if at not in last and isinstance(a, Term) for x in moved):
            raise Unsupported(f"a letter of {node.name} is replaced, and it or its value is in another argument too")
        others = values and {self.letters[x] for x in operated_on(self.statement, node)}.difference(values)
        if any(holds(value, x) for value in values.values() for x in others):
            raise Unsupported(f"a value that goes into {node.name} last, and holds a letter on which it operates")
        arguments = [last.get(at, argument) for at, argument in enumerate(arguments)]
        if name not in self.signatures and node.key in self._open:
            raise Mismatch(name, Signature(tuple(map(kind_of, arguments))))
        self._open.append(node.key)
        if name in self.signatures:
            result = self._symbol(node.key, *self._parameters(node.key, arguments, last))
        else:
            result = self._cases(self.statement.definitions[node.key].cases, arguments)
        self._open.pop()
        self.substitutes_last |= bool(values)
        return self.substitution(as_sort(result, FORMULA), values) if values else result

    def _cases(self, cases: Sequence[syntax.Case], values: Sequence[Meaning], default: Term | None = None) -> Meaning:
        if not cases:
            return default or self.of_objects("undefined", [])
        case, fits = cases[0], TRUE
        scope = {name: value for name, value in zip(case.parameters, values, strict=True) if name}
        for name, pattern, value in zip(case.parameters, case.patterns, values, strict=True):
            with self.under(fits):
                fits = both(fits, TRUE if name else self.same(self.read(pattern, scope), value))
        with self.under(fits):
            fits = both(fits, self.truth(case.condition, scope))
        return self.branches(fits, lambda: self.read(case.body, scope), lambda: self._cases(cases[1:], values, default))

    def _parameters(self, key: syntax.Key, arguments: list[Meaning], fixed: Container[int]) -> Parameters:
        """The arguments as the body sees them, in variables; and what this call gives each variable."""
        signature, formal, actual = self.signatures[symbol_name(key)], list(arguments), dict[Atom, Term]()
        for at, (kind, argument) in enumerate(zip(signature.parameters, arguments, strict=True)):
            if isinstance(argument, Word) and argument.kind == kind:
                size, entries = variable(f"size {at}"), variable(f"entries {at}", SEQUENCE)
                formal[at], actual[size], actual[entries] = Word(size, entries, kind), argument.size, argument.entries
            elif kind not in SORTS or not isinstance(argument, Term):
                raise Unsupported(f"the recursive definition {key[0]} takes a {kind_of(argument)}")
            elif at not in fixed:
                if kind == "integer" and argument.sort is RATIONAL and argument.constant is None:
                    self.exact &= is_integer(argument) is TRUE
                    argument = self.as_integer(argument)
                if not SORTS[kind].holds(argument.sort):
                    kinds = (*signature.parameters[:at], kind_of(argument), *signature.parameters[at + 1 :])
                    raise Mismatch(symbol_name(key), signature._replace(parameters=kinds))
                formal[at] = parameter = variable(f"parameter {at}", SORTS[kind])
                actual[parameter] = argument
        given = sorted({v for node in self.statement.given_in[key] for v in self.varying[node.name]})
        return formal, actual | {v: v for v in given}

    def _symbol(self, key: syntax.Key, formal: list[Meaning], actual: dict[Atom, Term]) -> Meaning:
        """A call of a function symbol, which is defined when it is first met. That of a set takes an ELEMENT too."""
        name, signature = symbol_name(key), self.signatures[symbol_name(key)]
        element = [ELEMENT] * (signature.value in ("set", "positions"))
        seen = (*formal, *(self.read(node, {}) for node in self.statement.given_in[key]))
        size = next((each.size for each in seen if isinstance(each, Word) and signature.value == "positions"), None)
        letters = tuple(INDEXED_LETTERS if x == "[]" else self.letters[x] for x in signature.letters)
        sort, parameters = TRUTH if element else SORTS[signature.value], (*actual, *element)
        if (function := Function(name, tuple(each.sort for each in parameters), sort, letters)) not in self._started:
            self._started.add(function)
            outer, self.needs, self._open = (self.needs, self._open), [], [key]
            value = self._cases(self.statement.definitions[key].cases, formal)
            if size and as_set(value).bounds != (ONE, size):
                raise Mismatch(name, signature._replace(value="set"))
            body = as_set(value).condition if element else as_sort(value, SORTS.get(kind_of(value), sort))
            held = {"[]" if x is INDEXED_LETTERS else str(x.label) for x in body.letters - {ANY_LETTER}}
            if not sort.holds(body.sort) or not held <= set(signature.letters):
                wider = max(sort, body.sort).name.lower(), tuple(sorted(held.union(signature.letters)))
                raise Mismatch(name, Signature(signature.parameters, *wider))
            self.theory.add(function, Definition(parameters, body, both(*self.needs)))
            self.needs, self._open = outer
        self.need(ends(function, *actual.values(), *[ZERO] * len(element)))
        result, last = call(function, *actual.values(), *element), size and substitute(size, actual)
        return Set(both(result, at_most(1, ELEMENT, last)), (ONE, last)) if last else Set(result) if element else result

    def _derived(self, rules: Sequence[tuple[Atom, Term]], times: Term, term: Term) -> Term:
        """The term after some derivations. Each rule is for a letter, or for x[i] with a variable i."""

        def once(word: Term) -> Term:
            return total(
                rule * derivative(x, word) if x.operation == "letter" else along(str(x.label), x.parts[0], rule, word)
                for x, rule in rules
            )

        if times.whole is not None and times.whole <= FEW_DERIVATIONS:
            return reduce(lambda word, _: once(word), range(times.whole), term)
        n, step = variable("the order"), once(word := variable("the word", FORMULA))
        others = sorted(step.variables - {word})
        letters = sorted(step.letters.union(*(rule.letters for _, rule in rules)) - {ANY_LETTER})
        sorts = tuple(each.sort for each in (n, word, *others))
        function = Function(f"D/{step.digest[:16]}", sorts, FORMULA, tuple(letters))
        body = choice(at_most(1, n), once(call(function, n - 1, word, *others)), word)
        self.theory.define(function, (n, word, *others), body)
        return call(function, times, term, *others)

    def _rules(self, grammar: str) -> list[tuple[Atom, Term]]:
        rules = []
        with self.under(TRUE, i := self.new_variable()):
            for name, definition in sorted(self.statement.grammars[grammar].items()):
                x, index = (self.letters[name], []) if name in self.letters else (indexed(name, i), [i])
                rules.append((x, as_sort(self._cases(definition.cases, index, ZERO), FORMULA)))
        held = {atom.operation for _, rule in rules for atom in subterms(rule) if atom.sort is FORMULA}
        require(held.isdisjoint([*ENDLESS, "call"]), "a rule is not rational")
        # The evaluator reads a rule only when it meets the letter.
        self.exact &= self.needs[-1] is TRUE
        return rules


LETTER_SPACING = 10
"""Between the ranks of a claim's letters, so that a derivation can put its own anywhere."""
Choices = tuple[Sequence[str], Mapping[str, Signature]]
"""What the derivation chooses: the letters from the inside out, and the definitions that are function symbols."""
Goal = tuple[tuple[Condition, ...], Condition]
"""Hypotheses and a conclusion."""
Reading = tuple[tuple[Goal, ...], bool, tuple[tuple[Function, Definition], ...]]
"""The goals, with the assertion last; whether the others are necessary as well as enough; and the function symbols."""


@remembered
def _read(claim: Statement, position: int, letters: tuple[Atom, ...], *signatures: tuple[str, Signature]) -> Reading:
    reader, known, needs = ClaimReader(claim, letters, dict(signatures)), list[Condition](), list[Goal]()

    def assume(condition: Condition) -> None:
        needs.extend((tuple(known), need) for need in conjuncts(both(*reader.needs)) if need not in known)
        reader.needs = []
        known.extend(conjuncts(condition))

    for clause in claim.bindings:
        require(clause.name not in reader.given, f"'for' binds {clause.name} twice")
        whole = reader.read(clause.domain, {})
        index = variable(clause.name, SEQUENCE if isinstance(whole, Family) else INTEGER)
        member, inside, _ = ranging(whole, index)
        reader.given[clause.name] = member
        reader.varying[clause.name] = (member if isinstance(member, Term) else inside).variables
        assume(inside)
        assume(reader.truth(clause.condition, {}))
    assertion = reader.truth(claim.assertions[position], {})
    assume(TRUE)
    if reader.substitutes_last and reader.takes_root:
        raise Unsupported("a root of a parameter, in a claim where a parameter is put in a letter's place")
    hidden = subterms(*(each.body for each in reader.theory.definitions.values() if reader.replaced))
    if any(holds(atom, x) for atom in hidden if atom.operation in ENDLESS for x in reader.replaced):
        raise Unsupported("a substitution for a letter that a recursive definition has in a series or under a root")
    return (*needs, (tuple(known), assertion)), reader.exact, tuple(reader.theory.definitions.items())


def goals(claim: Statement, at: int, choices: Choices, premises: Sequence[Statement] = ()) -> tuple[Theory, list[Goal]]:
    """For one assertion of the claim; the assertion itself is the last goal. The premises go into the theory."""
    theory, (order, chosen) = Theory(), choices
    signatures = {name: Signature(tuple(kinds), value, tuple(xs)) for name, (kinds, value, xs) in chosen.items()}

    def read(each: Statement, position: int) -> tuple[Sequence[Goal], bool]:
        own = [name for name in order if name in each.letters]
        require(sorted(own) == sorted(each.letters), "the letters are not those of the claim")
        require(each.series in (None, *own[-1:]), "the series letter is not the outermost")
        letters = tuple(letter(name, LETTER_SPACING * (1 + order.index(name))) for name in own)
        symbols = sorted(signatures.keys() & map(symbol_name, each.definitions))
        found, exact, definitions = _read(each, position, letters, *((name, signatures[name]) for name in symbols))
        for function, definition in definitions:
            theory.add(function, definition)
        return found, exact

    for (*needs, (known, fact)), exact in (read(each, i) for each in premises for i in range(len(each.assertions))):
        defined = TRUE if exact else both(*(implies(both(*given), need) for given, need in needs))
        theory.premises += [*(needs if exact else ()), ((*known, defined), fact)]
    return theory, list(read(claim, at)[0])
