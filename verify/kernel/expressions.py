"""From an expression's syntax tree to its meaning, and to what it needs in order to be defined.

`sum(1 / (k - 40) for k in 1..n)` means the sum over 1..n of an inverse, and needs that k - 40 is not 0 for any k in
1..n. What is evaluated only under a condition, such as a branch or the right side of `and`, needs things only under it.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count

from flint import fmpq

from verify.kernel import families, functions, insertion, objects, roots
from verify.kernel.arithmetic import factorial, floor, inverse, is_integer, power, product_over, sum_over
from verify.kernel.calculus import indexed, series, summable
from verify.kernel.conditions import (
    FALSE,
    TRUE,
    as_condition,
    at_most,
    both,
    choice,
    either,
    entry,
    equal,
    exists,
    for_all,
    implies,
    less,
    negation,
)
from verify.kernel.objects import (
    Blocks,
    Family,
    Insertions,
    Interval,
    Meaning,
    Nothing,
    Set,
    Tree,
    Unsupported,
    Word,
    as_kind,
    as_sort,
)
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Sort, Term, number, substitute, variable
from verify.language import syntax

Scope = Mapping[str, Meaning]


@dataclass(frozen=True)
class Domain:
    """What a clause runs over: `member` at each value of `index` that is `inside`."""

    whole: Meaning
    index: Atom
    member: Meaning
    inside: Condition
    bounds: tuple[Term, Term] | None


class Reader(ABC):
    def __init__(self, letters: Mapping[str, Atom]) -> None:
        self.letters = letters
        self.given: dict[str, Meaning] = {}
        self.needs: list[Condition] = []
        self.exact = True
        """False once a need is noted that the expression might be defined without."""
        self.compares_formulas = False
        """Whether a condition inside a definition has compared formulas."""
        self.calls_open = 0
        self._serials = count()

    @abstractmethod
    def call(self, node: syntax.Call, arguments: list[Meaning]) -> Meaning: ...

    @abstractmethod
    def derived(self, grammar: str | tuple[Atom, Term], times: Term, term: Term) -> Term:
        """The term, after some derivations by a grammar of the claim or by the one rule given."""

    def need(self, condition: Condition) -> None:
        self.needs.append(condition)

    def need_at_most(self, condition: Condition) -> None:
        self.need(condition)
        self.exact &= condition is TRUE

    def new_variable(self, name: str, sort: Sort = Sort.INTEGER) -> Atom:
        return variable(f"{name}.{next(self._serials)}", sort)

    @contextmanager
    def under(self, condition: Condition, index: Atom | None = None) -> Iterator[None]:
        outer, self.needs = self.needs, []
        yield
        inner = implies(condition, both(*self.needs))
        self.needs = [*outer, inner if index is None else for_all(index, inner)]

    def truth(self, node: syntax.Node | None, scope: Scope) -> Condition:
        return TRUE if node is None else as_condition(as_sort(self.read(node, scope), Sort.TRUTH))

    def formula(self, node: syntax.Node, scope: Scope) -> Term:
        return as_sort(self.read(node, scope), Sort.FORMULA)

    def integer(self, node: syntax.Node, scope: Scope, least: int | None = None) -> Term:
        value = objects.as_integer(self.read(node, scope), self.need)
        self.need(TRUE if least is None else at_most(least, value))
        return value

    def branches(self, condition: Condition, then: Callable[[], Meaning], otherwise: Callable[[], Meaning]) -> Meaning:
        if condition in (TRUE, FALSE):
            return then() if condition is TRUE else otherwise()
        with self.under(condition):
            first = then()
        with self.under(negation(condition)):
            second = otherwise()
        return objects.chosen(condition, first, second)

    def undefined(self) -> Nothing:
        self.need(FALSE)
        return Nothing()

    def read(self, node: syntax.Node, scope: Scope) -> Meaning:
        match node:
            case syntax.Number(value):
                return number(fmpq(value.numerator, value.denominator))
            case syntax.Letter(name, index):
                return self.letters[name] if index is None else indexed(name, self.integer(index, scope))
            case syntax.Variable(name, given):
                if given and name not in self.given:
                    raise Unsupported(f"{name} is used before 'for' binds it")
                return self.given[name] if given else scope[name]
            case syntax.Call(_, arguments):
                return self.call(node, [self.read(argument, scope) for argument in arguments])
            case syntax.Apply(name, arguments):
                return self._apply(name, [self.read(argument, scope) for argument in arguments])
            case syntax.Negate(operand):
                return -self.formula(operand, scope)
            case syntax.Binary(sign, left, right):
                a, b = self.read(left, scope), self.read(right, scope)
                plain = sign != "^" or as_kind(b, Term).sort is Sort.INTEGER
                return functions.binary(sign, a, b, self.need if plain else self.need_at_most)
            case syntax.Compare(signs, operands):
                return self._chain(self.read(operands[0], scope), signs, operands[1:], scope)
            case syntax.Not(operand):
                return negation(self.truth(operand, scope))
            case syntax.Logic(connective, left, right):
                first = self.truth(left, scope)
                with self.under({"or": negation(first), "iff": TRUE}.get(connective, first)):
                    second = self.truth(right, scope)
                joins: dict[str, Callable[..., Condition]] = {
                    "and": both,
                    "or": either,
                    "implies": implies,
                    "iff": equal,
                }
                return joins[connective](first, second)
            case syntax.Conditional(condition, then, otherwise):
                test = self.truth(condition, scope)
                return self.branches(test, lambda: self.read(then, scope), lambda: self.read(otherwise, scope))
            case syntax.Range(low, high):
                start = -floor(-as_sort(self.read(low, scope), Sort.RATIONAL))
                endless = isinstance(high, syntax.Infinity)
                end = None if endless else floor(as_sort(self.read(high, scope), Sort.RATIONAL))
                sizes = [each.size for each in (*scope.values(), *self.given.values()) if isinstance(each, Word | Tree)]
                return Interval(start, end, end is not None and end - start + 1 in sizes)
            case syntax.Comprehension():
                return self._comprehension(node, scope)
            case syntax.SetOf(elements):
                values = [as_sort(self.read(element, scope), Sort.INTEGER) for element in elements]
                return objects.set_of(lambda m: either(*(equal(m, value) for value in values)), *values)
            case syntax.Index(word, position):
                return objects.entry_of(as_kind(self.read(word, scope), Word), self.integer(position, scope), self.need)
            case syntax.Derive(operand, times, grammar):
                return self.derived(grammar, self.integer(times, scope, 0), self.formula(operand, scope))
            case syntax.Operate(factor, x, times, operand):
                rule = functions.letter_of(self.read(x, scope)), self.formula(factor, scope)
                return self.derived(rule, self.integer(times, scope, 0), self.formula(operand, scope))
            case syntax.Gen(operand, at, grammar):
                n, start, t = self.new_variable("n"), self.formula(operand, scope), self.formula(at, scope)
                return self._series(n, self.derived(grammar, n, start) * power(t, n) * inverse(factorial(n)))
            case syntax.Substitute(operand, names, values):
                letters = [functions.letter_of(self.read(name, scope)) for name in names]
                self.need(TRUE if len(set(letters)) == len(letters) else FALSE)
                pairs = dict(zip(letters, (self.formula(value, scope) for value in values), strict=True))
                return functions.substitution(self.formula(operand, scope), pairs, self.need_at_most)
        raise Unsupported(f"the construct {type(node).__name__}")

    def _apply(self, name: str, arguments: list[Meaning]) -> Meaning:
        match name, arguments:
            case "undefined", []:
                return self.undefined()
            case "diff", [f, x, *order]:
                times = objects.as_integer(order[0], self.need) if order else ONE
                self.need(at_most(0, times))
                return self.derived((functions.letter_of(x), ONE), times, as_sort(f, Sort.FORMULA))
            case ("real_rooted", [_, *named]) | ("interlaces", [_, _, *named]):
                self.compares_formulas |= self.calls_open > 0
                return roots.read(arguments[: len(arguments) - len(named)], named, self.need_at_most)
            case "insertions", [smaller, Family() as larger]:
                return insertion.insertions(smaller, larger, self.need)
            case "cycles" | "cycles_of", [Word() as word]:
                cycles = families.cycles_of(word, self.need)
                return cycles if name == "cycles_of" else cycles.leaders.sum(ONE)
        if name in families.FAMILIES:
            return families.family(name, arguments, self.need)
        of_series = name in (*functions.SERIES_FUNCTIONS, "coeff", "integral")
        value = functions.apply(name, arguments, self.need_at_most if of_series else self.need)
        result = objects.apply(name, arguments, self.need) if value is None else value
        match name, arguments, result:
            case ("inverse", [Word() as made], _) | ("tree", _, Tree() as made):
                family = "permutations" if name == "inverse" else "increasing_trees"
                self.need(families.membership(family, made.entries, made.size))
        return result

    def same(self, left: Meaning, right: Meaning) -> Condition:
        formulas = any(term.sort is Sort.FORMULA for term in objects.terms_of(left, right))
        self.compares_formulas |= formulas and self.calls_open > 0
        return objects.same(left, right)

    def _related(self, sign: str, left: Meaning, right: Meaning) -> Condition:
        if sign in ("!=", "not in"):
            return negation(self._related("=" if sign == "!=" else "in", left, right))
        if sign == "=":
            return self.same(left, right)
        if sign == "in" and isinstance(right, Family):
            return families.contains(right, left)
        a = as_sort(left, Sort.RATIONAL)
        if sign == "in":
            whole = objects.entries_of(right) if isinstance(right, Word) else right
            return both(is_integer(a), (whole if isinstance(whole, Interval) else objects.as_set(whole)).has(floor(a)))
        b = as_sort(right, Sort.RATIONAL)
        return {"<": less(a, b), "<=": at_most(a, b), ">": less(b, a), ">=": at_most(b, a)}[sign]

    def _chain(self, left: Meaning, signs: tuple[str, ...], rest: tuple[syntax.Node, ...], scope: Scope) -> Condition:
        if not signs:
            return TRUE
        right = self.read(rest[0], scope)
        link = self._related(signs[0], left, right)
        with self.under(link):
            return both(link, self._chain(right, signs[1:], rest[1:], scope))

    def domain(self, whole: Meaning, name: Callable[[Sort], Atom]) -> Domain:
        index = name(Sort.SEQUENCE if isinstance(whole, Family) else Sort.INTEGER)
        match whole:
            case Family(kind, parameters):
                inside = families.membership(kind, index, *parameters)
                return Domain(whole, index, families.member(whole, index), inside, None)
            case Blocks(_, _, leaders, block):
                return Domain(whole, index, block(index), leaders.has(index), leaders.bounds)
            case Word(size, entries):
                return Domain(whole, index, entry(entries, index), at_most(1, index, size), (ONE, size))
            case Interval(low, high):
                return Domain(whole, index, index, whole.has(index), None if high is None else (low, high))
        elements = objects.as_set(whole)
        return Domain(whole, index, index, elements.has(index), elements.bounds)

    def _series(self, n: Atom, body: Term) -> Term:
        self.need_at_most(summable(n, body))
        return series(n, body)

    def _comprehension(self, node: syntax.Comprehension, scope: Scope) -> Meaning:
        clause, kind = node.clauses[0], node.kind
        if kind in ("min", "max"):
            elements = self._comprehension(syntax.Comprehension("set", node.body, node.clauses), scope)
            return objects.extreme(objects.as_set(elements), kind == "max", self.need)
        whole = self.read(clause.domain, scope)
        grown = whole if isinstance(whole, Insertions) and kind in ("sum", "count") else None
        # A sum over insertions is taken to need what that over the whole of the larger family does.
        self.exact &= grown is None
        whole = insertion.larger(grown.source) if grown else whole
        domain = self.domain(whole, lambda sort: self.new_variable(clause.name, sort))
        index, inner = domain.index, {**scope, clause.name: domain.member}
        with self.under(domain.inside, index):
            test = self.truth(clause.condition, inner)
            with self.under(test):
                body = self.read(node.rest, inner)
        endless, taken = isinstance(whole, Interval) and whole.high is None, both(domain.inside, test)
        test = taken if isinstance(whole, Set | Blocks) else test
        match kind, whole:
            case "all" | "any", _:
                # The evaluator stops at the first element that settles the matter.
                self.exact &= self.needs[-1] is TRUE
                holds = as_sort(body, Sort.TRUTH)
                return for_all(index, implies(taken, holds)) if kind == "all" else exists(index, both(taken, holds))
            case "set", _ if not endless:
                return self._set(domain, taken, body, len(node.clauses) > 1)
            case "word", Interval() | Word() if domain.bounds and test is TRUE and len(node.clauses) == 1:
                size, value = whole.size if isinstance(whole, Word) else whole.length, as_sort(body, Sort.INTEGER)
                return Word(size, objects.padded(index, substitute(value, {index: index + domain.bounds[0] - 1}), size))
            case "prod", _ if domain.bounds:
                return product_over(index, choice(test, as_sort(body, Sort.FORMULA), ONE), *domain.bounds)
            case "sum" | "count", _:
                term = choice(test, as_sort(body, Sort.FORMULA), ZERO)
                if isinstance(whole, Interval) and endless:
                    return self._series(index, substitute(term, {index: index + whole.low}))
                if grown:
                    name, parameters = grown.source.name, grown.source.parameters
                    return insertion.over_insertions(name, 0, index, term, grown.entries, *parameters)
                if isinstance(whole, Family):
                    return families.over(whole.name, index, term, *whole.parameters)
                return sum_over(index, term, *domain.bounds) if domain.bounds else Set(index, TRUE).sum(term)
        raise Unsupported(f"{kind}(...) over {'an endless range' if endless else 'this domain'}")

    def _set(self, domain: Domain, taken: Condition, body: Meaning, nested: bool) -> Set:
        if body is domain.index and not nested:
            return Set(domain.index, taken, domain.bounds)
        m = self.new_variable("m")
        has = objects.as_set(body).has(m) if nested else equal(as_sort(body, Sort.INTEGER), m)
        return Set(m, exists(domain.index, both(taken, has)))
