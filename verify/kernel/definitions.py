"""The meaning of a claim's definitions and grammars.

A definition is written out at each call, unless the derivation gives it a `Signature`, as it must for one that recurs.
Then it is a function symbol. From `F(0): 0` and `F(n): n + F(n - 1)` comes: if n = 0 or the evaluation of F(n - 1)
ends, then that of F(n) does, and F(n) is 0 or n + F(n - 1) accordingly. A call needs that its evaluation ends, so
termination is proved with the rest of definedness, by induction.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from verify.kernel import Rejected, functions, objects, require
from verify.kernel.arithmetic import call, ends
from verify.kernel.calculus import along, derivative, holds
from verify.kernel.conditions import TRUE, as_condition, at_most, both, choice
from verify.kernel.expressions import Reader, Scope
from verify.kernel.logic import Definition, Theory, define
from verify.kernel.objects import Meaning, Tree, Unsupported, Word, as_kind, as_sort
from verify.kernel.parameters import is_met, is_needed, is_passed_on
from verify.kernel.terms import (
    ANY_LETTER,
    INDEXED_LETTERS,
    ONE,
    ZERO,
    Atom,
    Function,
    Sort,
    Term,
    substitute,
    subterms,
    total,
    variable,
)
from verify.language import syntax
from verify.language.statement import Statement

SORTS = {"integer": Sort.INTEGER, "rational": Sort.RATIONAL, "formula": Sort.FORMULA, "truth": Sort.TRUTH}
FEW_DERIVATIONS = 4


@dataclass(frozen=True)
class Signature:
    """The kinds of a function's parameters and of its value, and whether that holds each letter ("[]" for x[i]).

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


def kind_of(meaning: Meaning) -> str:
    return meaning.sort.name.lower() if isinstance(meaning, Term) else type(meaning).__name__.lower()


class ClaimReader(Reader):
    def __init__(
        self, statement: Statement, theory: Theory, letters: Mapping[str, Atom], signatures: Mapping[str, Signature]
    ) -> None:
        super().__init__(letters)
        self.statement, self.theory, self.signatures = statement, theory, signatures
        self.substitutes_last = False
        self._open: list[syntax.Key] = []
        self._given_in: dict[syntax.Key, list[syntax.Variable]] = {}
        self.started: set[Function] = set()
        """The functions whose definitions are in the theory, or on their way there."""

    def read(self, node: syntax.Node, scope: Scope) -> Meaning:
        meaning = super().read(node, scope)
        match node:
            case syntax.Apply("sqrt", (base,)) | syntax.Binary("^", base) if self.calls_open:
                roots = (atom for atom in subterms(as_kind(meaning, Term)) if atom.operation == "root")
                # The sign of a root depends on the value of a parameter under it, as a test would.
                if any(not each.given for each in base.free) and any(atom.letters for atom in roots):
                    self.compares_formulas = True
        return meaning

    def call(self, node: syntax.Call, arguments: list[Meaning]) -> Meaning:
        definition, last = self.statement.definitions[node.key], self._letter_parameters(node, arguments)
        values = {x: as_sort(arguments[at], Sort.FORMULA) for at, x in last.items()}
        arguments = [last.get(at, argument) for at, argument in enumerate(arguments)]
        self.calls_open += 1
        if symbol_name(node.key) in self.signatures:
            result = self._symbol(node.key, arguments, last)
        elif node.key in self._open:
            raise Mismatch(symbol_name(node.key), Signature(tuple(map(kind_of, arguments))))
        else:
            self._open.append(node.key)
            result = self.cases(definition.cases, arguments)
            self._open.pop()
        self.calls_open -= 1
        moved = [x for x, value in values.items() if value is not x]
        if not moved:
            return result
        others = objects.terms_of(*(argument for at, argument in enumerate(arguments) if at not in last))
        renamed = [values[x] for x in moved if values[x] in self.letters.values()]
        if any(holds(other, x) for other in others for x in (*moved, *renamed)):
            raise Unsupported(f"a letter of {node.name} is replaced, and it or its value is in another argument too")
        self.substitutes_last = True
        return functions.substitution(as_sort(result, Sort.FORMULA), values, self.need_at_most)

    def _letter_parameters(self, node: syntax.Call, arguments: list[Meaning]) -> dict[int, Atom]:
        """By position, the parameters that the body needs as the letters after which they are named."""
        statement, definition, found = self.statement, self.statement.definitions[node.key], {}
        indices = {part.name for part in syntax.descendants(definition) if isinstance(part, syntax.Clause)}
        for at, argument in enumerate(() if node.library else arguments):
            names = {case.parameters[at] for case in definition.cases}
            for name in sorted(name for name in names if name in statement.letters and name):
                needed, met = is_needed(statement, definition, name), is_met(statement, definition, name)
                # A function symbol keeps the letter in place, so that it can hand it on.
                kept = needed or (met and symbol_name(node.key) in self.signatures)
                if needed:
                    doubtful = len(names) > 1 or name in indices
                else:
                    lettered = any(term.letters for term in objects.terms_of(argument))
                    doubtful = kept or ((met or lettered) and is_passed_on(statement, definition, name))
                if doubtful and argument is not self.letters[name]:
                    raise Unsupported(f"the parameter {name} of {node.name} may or may not be the letter {name}")
                if kept:
                    found[at] = self.letters[name]
        return found

    def cases(self, cases: Sequence[syntax.Case], arguments: Sequence[Meaning], default: Term | None = None) -> Meaning:
        if not cases:
            return default or self.undefined()
        case, fits = cases[0], TRUE
        scope = {name: value for name, value in zip(case.parameters, arguments, strict=True) if name}
        for name, pattern, value in zip(case.parameters, case.patterns, arguments, strict=True):
            with self.under(fits):
                fits = both(fits, TRUE if name else self.same(self.read(pattern, scope), value))
        with self.under(fits):
            fits = both(fits, self.truth(case.condition, scope))
        return self.branches(
            fits, lambda: self.read(case.body, scope), lambda: self.cases(cases[1:], arguments, default)
        )

    def _symbol(self, key: syntax.Key, arguments: list[Meaning], fixed: Mapping[int, Atom]) -> Meaning:
        name, signature = symbol_name(key), self.signatures[symbol_name(key)]
        formal: list[Meaning] = []
        pairs: list[tuple[Atom, Term]] = []
        for at, (kind, argument) in enumerate(zip(signature.parameters, arguments, strict=True)):
            if at in fixed:
                formal.append(argument)
            elif kind in ("word", "tree") and isinstance(argument, Word | Tree) and kind == kind_of(argument):
                size, entries = variable(f"size {at}"), variable(f"entries {at}", Sort.SEQUENCE)
                formal.append(replace(argument, size=size, entries=entries))
                pairs += [(size, argument.size), (entries, argument.entries)]
            elif kind in SORTS and isinstance(argument, Term):
                if kind == "integer" and argument.sort is Sort.RATIONAL and argument.constant is None:
                    argument = objects.as_integer(argument, self.need_at_most)
                if not SORTS[kind].holds(argument.sort):
                    kinds = (*signature.parameters[:at], kind_of(argument), *signature.parameters[at + 1 :])
                    raise Mismatch(name, replace(signature, parameters=kinds))
                formal.append(parameter := variable(f"parameter {at}", SORTS[kind]))
                pairs.append((parameter, argument))
            else:
                raise Unsupported(f"the recursive definition {key[0]} takes a {kind_of(argument)}")
        if key not in self._given_in:
            nodes = () if key[2] else self.statement.reachable(self.statement.definitions[key])
            self._given_in[key] = [node for node in nodes if isinstance(node, syntax.Variable) and node.given]
        given = [self.read(node, {}) for node in self._given_in[key]]
        pairs += [(each, each) for each in sorted({v for term in objects.terms_of(*given) for v in term.variables})]
        parameters, actual = [old for old, _ in pairs], [new for _, new in pairs]
        element = [variable("an element")] * (signature.value in ("set", "positions"))
        sizes = [each.size for each in (*formal, *given) if isinstance(each, Word | Tree)]
        bounds = (ONE, sizes[0]) if sizes and signature.value == "positions" else None
        letters = tuple(INDEXED_LETTERS if x == "[]" else self.letters[x] for x in signature.letters)
        sort = Sort.TRUTH if element else SORTS[signature.value]
        function = Function(name, tuple(each.sort for each in (*parameters, *element)), sort, letters)
        if function not in self.started:
            self.started.add(function)
            self._define(key, function, formal, (*parameters, *element), bounds)
        self.need(ends(function, *actual, *[ZERO] * len(element)))
        if not element:
            return call(function, *actual)
        within = bounds and (ONE, substitute(bounds[1], dict(pairs)))
        return objects.set_of(
            lambda m: both(call(function, *actual, m), at_most(1, m, within[1]) if within else TRUE),
            *actual,
            bounds=within,
        )

    def _define(
        self,
        key: syntax.Key,
        function: Function,
        formal: list[Meaning],
        parameters: tuple[Atom, ...],
        bounds: tuple[Term, Term] | None,
    ) -> None:
        signature, outer = self.signatures[function.name], (self.needs, self._open)
        self.needs, self._open = [], []
        meaning = self.cases(self.statement.definitions[key].cases, formal)
        elements = objects.as_set(meaning) if signature.value in ("set", "positions") else None
        if elements and bounds and elements.bounds != bounds:
            raise Mismatch(function.name, replace(signature, value="set"))
        body = elements.has(parameters[-1]) if elements else as_kind(meaning, Term)
        letters = {"[]" if x is INDEXED_LETTERS else str(x.label) for x in body.letters - {ANY_LETTER}}
        if not function.sort.holds(body.sort) or not letters <= set(signature.letters):
            value = max(function.sort, body.sort).name.lower()
            raise Mismatch(
                function.name, Signature(signature.parameters, value, tuple(sorted({*letters, *signature.letters})))
            )
        self.theory.add(function, Definition(parameters, body, as_condition(both(*self.needs))))
        self.needs, self._open = outer

    def derived(self, grammar: str | tuple[Atom, Term], times: Term, term: Term) -> Term:
        plain, indexed = ([grammar], []) if isinstance(grammar, tuple) else self._rules(grammar)

        def once(word: Term) -> Term:
            by_letters = total(rule * derivative(x, word) for x, rule in plain)
            return by_letters + total(along(name, i, rule, word) for name, i, rule in indexed)

        if times.whole is not None and times.whole <= FEW_DERIVATIONS:
            for _ in range(times.whole):
                term = once(term)
            return term
        n, word = variable("the order"), variable("the word", Sort.FORMULA)
        step = once(word)
        others = sorted(step.variables - {word})
        sorts = tuple(each.sort for each in (n, word, *others))
        letters = step.letters.union(*(rule.letters for _, rule in plain)) - {ANY_LETTER}
        function = Function(f"D/{step.digest[:16]}", sorts, Sort.FORMULA, tuple(sorted(letters)))
        body = choice(at_most(1, n), once(call(function, n - 1, word, *others)), word)
        define(self.theory, function, (n, word, *others), body)
        return call(function, times, term, *others)

    def _rules(self, grammar: str) -> tuple[list[tuple[Atom, Term]], list[tuple[str, Atom, Term]]]:
        plain, indexed = [], []
        # The evaluator reads a rule only when it meets the letter.
        before = len(self.needs)
        for name, definition in sorted(self.statement.grammars[grammar].items()):
            for node in self.statement.reachable(definition):
                arithmetic = not isinstance(node, syntax.Apply) or node.name not in (
                    *functions.SERIES_FUNCTIONS,
                    "sqrt",
                )
                require(
                    arithmetic and not isinstance(node, syntax.Derive | syntax.Gen | syntax.Infinity),
                    "a rule is not rational",
                )
            i = self.new_variable("i")
            with self.under(TRUE, i):
                rule = as_sort(self.cases(definition.cases, [] if name in self.letters else [i], ZERO), Sort.FORMULA)
            require(
                not any(atom.operation in ("root", "elementary") for atom in subterms(rule)), "a rule is not rational"
            )
            if name in self.letters:
                plain.append((self.letters[name], rule))
            else:
                indexed.append((name, i, rule))
        self.exact &= both(*self.needs[before:]) is TRUE
        return plain, indexed
