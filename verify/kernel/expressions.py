"""From an expression's syntax tree to its meaning, and to what it needs in order to be defined.

`sum(1 / (k - 40) for k in 1..n)` means the sum over 1..n of an inverse, and needs that k - 40 is not 0 for any k in
1..n. What is evaluated only under a condition, such as a branch or the right side of `and`, needs things only under it.
"""

from collections.abc import Callable, Mapping

from flint import fmpq

from verify.kernel import families, insertion
from verify.kernel.arithmetic import floor, inverse, is_integer, product_over, sum_over
from verify.kernel.calculus import indexed, series, summable, total_over
from verify.kernel.conditions import FALSE, TRUE, as_condition, at_most, both, choice, either, entry, equal, exists
from verify.kernel.conditions import for_all, implies, less, negation, nonnegative, nonzero
from verify.kernel.families import ELEMENT, LEADER, Blocks, Endless, Family, Meaning, Set, Unsupported, Word, as_set
from verify.kernel.families import as_sort, chosen, padded, put
from verify.kernel.functions import FunctionReader, letter_of
from verify.kernel.terms import FORMULA, INTEGER, ONE, RATIONAL, SEQUENCE, TRUTH, ZERO, Atom, Condition, Sort, Term
from verify.kernel.terms import number, substitute
from verify.language import syntax

Scope = Mapping[str, Meaning]
CONNECTIVES: dict[str, Callable[..., Condition]] = {"and": both, "or": either, "implies": implies, "iff": equal}


def ranging(whole: Meaning, index: Atom) -> tuple[Meaning, Condition, tuple[Term, Term] | None]:
    """The member of a domain at an index, the condition under which there is one, and any bounds on the index."""
    match whole:
        case Family(name, parameters):
            return families.member(whole, index), families.membership(name, index, *parameters), None
        case Blocks(leaders=leaders, block=block):
            return put(block, {LEADER: index}), leaders.has(index), leaders.bounds
        case Word(size, entries, "word"):
            return entry(entries, index), at_most(1, index, size), (ONE, size)
        case Endless(low):
            return index, at_most(low, index), None
    return index, as_set(whole).has(index), as_set(whole).bounds


class ExpressionReader(FunctionReader):
    letters: dict[str, Atom]
    given: dict[str, Meaning]
    """The names that `for` binds."""

    def truth(self, node: syntax.Node | None, scope: Scope) -> Condition:
        return TRUE if node is None else as_condition(as_sort(self.read(node, scope), TRUTH))

    def term(self, node: syntax.Node, scope: Scope, sort: Sort = FORMULA) -> Term:
        return as_sort(self.read(node, scope), sort)

    def integer(self, node: syntax.Node, scope: Scope, low: int | None = None) -> Term:
        return self.as_integer(self.read(node, scope), low)

    def branches(self, condition: Condition, then: Callable[[], Meaning], otherwise: Callable[[], Meaning]) -> Meaning:
        if condition in (TRUE, FALSE):
            return then() if condition is TRUE else otherwise()
        with self.under(condition):
            first = then()
        with self.under(negation(condition)):
            return chosen(condition, first, otherwise())

    def read(self, node: syntax.Node, scope: Scope) -> Meaning:
        match node:
            case syntax.Number(value):
                return number(fmpq(value.numerator, value.denominator))
            case syntax.Letter(name, index):
                return self.letters[name] if index is None else indexed(name, self.integer(index, scope))
            case syntax.Variable(name, given) if name in (self.given if given else scope):
                return (self.given if given else scope)[name]
            case syntax.Apply(name, arguments):
                values = [self.read(argument, scope) for argument in arguments]
                terms = [each for each in values if isinstance(each, Term) and each.sort <= FORMULA]
                return self.of_formulas(name, terms) if terms == values else self.of_objects(name, values)
            case syntax.Negate(operand):
                return -self.term(operand, scope)
            case syntax.Binary("/" | "mod" as sign, left, right):
                a, b = (self.term(x, scope, FORMULA if sign == "/" else RATIONAL) for x in (left, right))
                self.need(nonzero(b))
                return a * inverse(b) if sign == "/" else a - b * floor(a * inverse(b))
            case syntax.Binary(sign, left, right):
                a, b = self.term(left, scope), self.term(right, scope)
                return self.raised(a, b) if sign == "^" else a * b if sign == "*" else a + b if sign == "+" else a - b
            case syntax.Compare(signs, operands):
                return self._chain(self.read(operands[0], scope), signs, operands[1:], scope)
            case syntax.Not(operand):
                return negation(self.truth(operand, scope))
            case syntax.Logic(connective, left, right):
                first = self.truth(left, scope)
                with self.under({"or": negation(first), "iff": TRUE}.get(connective, first)):
                    return CONNECTIVES[connective](first, self.truth(right, scope))
            case syntax.Conditional(condition, then, otherwise):
                test = self.truth(condition, scope)
                return self.branches(test, lambda: self.read(then, scope), lambda: self.read(otherwise, scope))
            case syntax.Range(low, syntax.Infinity()):
                return Endless(-floor(-self.term(low, scope, RATIONAL)))
            case syntax.Range():
                start, end = (self.term(each, scope, INTEGER) for each in node.ends)
                sizes = [each.size for each in (*scope.values(), *self.given.values()) if isinstance(each, Word)]
                size = size if (size := end - start + 1) in sizes else choice(nonnegative(size), size, ZERO)
                return Set(at_most(start, ELEMENT, end), (start, end), size)
            case syntax.Comprehension("min" | "max" as name, body, clauses):
                return self.of_objects(name, [self.read(syntax.Comprehension("set", body, clauses), scope)])
            case syntax.Comprehension():
                return self._comprehension(node, scope)
            case syntax.SetOf(elements):
                return Set(either(*(equal(ELEMENT, self.term(element, scope, INTEGER)) for element in elements)))
            case syntax.Index(word, at) if isinstance(row := self.read(word, scope), Word) and row.kind == "word":
                self.need(at_most(0, position := self.integer(at, scope), row.size + 1))
                return entry(row.entries, position)
            case syntax.Substitute(operand, names, images):
                letters = [letter_of(self.read(name, scope)) for name in names]
                self.need(TRUE if len(set(letters)) == len(letters) else FALSE)
                pairs = dict(zip(letters, (self.term(image, scope) for image in images), strict=True))
                return self.substitution(self.term(operand, scope), pairs)
        raise Unsupported(f"this use of the construct {type(node).__name__}")

    def same(self, left: Meaning, right: Meaning) -> Condition:
        match left, right:
            case Term() as a, Term() as b if (a.sort is TRUTH) == (b.sort is TRUTH):
                return equal(a, b)
            case Word(m, a, kind), Word(n, b, other_kind) if kind == other_kind:
                return both(equal(m, n), equal(a, b))
        return for_all(ELEMENT, equal(as_set(left).condition, as_set(right).condition))

    def _related(self, sign: str, left: Meaning, right: Meaning) -> Condition:
        match sign, right:
            case "!=" | "not in", _:
                return negation(self._related("=" if sign == "!=" else "in", left, right))
            case "=", _:
                return self.same(left, right)
            case "in", Family() as family:
                return families.contains(family, left)
            case "in", _:
                m = floor(a := as_sort(left, RATIONAL))
                inside = at_most(right.low, m) if isinstance(right, Endless) else self.elements(right).has(m)
                return both(is_integer(a), inside)
        a, b = as_sort(left, RATIONAL), as_sort(right, RATIONAL)
        return {"<": less(a, b), "<=": at_most(a, b), ">": less(b, a), ">=": at_most(b, a)}[sign]

    def _chain(self, left: Meaning, signs: tuple[str, ...], rest: tuple[syntax.Node, ...], scope: Scope) -> Condition:
        link = self._related(signs[0], left, right := self.read(rest[0], scope))
        with self.under(link):
            return both(link, self._chain(right, signs[1:], rest[1:], scope)) if signs[1:] else link

    def series(self, n: Atom, body: Term) -> Term:
        self.need(summable(n, body), exact=False)
        return series(n, body)

    def _comprehension(self, node: syntax.Comprehension, scope: Scope) -> Meaning:
        clause, kind, nested = node.clauses[0], node.kind, len(node.clauses) > 1
        match clause.domain:
            case syntax.Apply("insertions", (source, larger)) if kind in ("sum", "count"):
                # The sum is taken to need what that over the whole of the larger family does.
                smaller, whole, self.exact = self.read(source, scope), self.read(larger, scope), False
            case _:
                smaller, whole = None, self.read(clause.domain, scope)
        index = self.new_variable(clause.name, SEQUENCE if isinstance(whole, Family) else INTEGER)
        member, inside, bounds = ranging(whole, index)
        with self.under(inside, index):
            test = self.truth(clause.condition, inner := {**scope, clause.name: member})
            with self.under(test):
                body = self.read(node.rest, inner)
        taken, size = both(inside, test), whole.size if isinstance(whole, Word | Set) else None
        # A set or the leaders of blocks may have gaps, and a sum between their bounds must pass over those.
        counted = taken if size is None and isinstance(whole, Set | Blocks) else test
        match kind, whole:
            case _, Family(name, (n, *others)) if isinstance(smaller, Word | Blocks) and name in insertion.GROWTHS:
                self.need(families.contains(Family(name, (n - 1, *others)), smaller))
                term = choice(counted, as_sort(body, FORMULA), ZERO)
                return insertion.over_insertions(name, 0, index, term, smaller.entries, n - 1, *others)
            case _ if isinstance(clause.domain, syntax.Apply) and clause.domain.name == "insertions":
                raise Unsupported("these insertions")
            case "all" | "any", _:
                # The evaluator stops at the first element that settles the matter.
                self.exact &= self.needs[-1] is TRUE
                holds = as_sort(body, TRUTH)
                return for_all(index, implies(taken, holds)) if kind == "all" else exists(index, both(taken, holds))
            case "set", Set() if body is index and not nested:
                return Set(substitute(taken, {index: ELEMENT}), bounds)
            case "set", Set() | Word() | Blocks() | Family():
                has = as_set(body).condition if nested else equal(as_sort(body, INTEGER), ELEMENT)
                return Set(exists(index, both(taken, has)))
            case "word", _ if size and bounds and test is TRUE and not nested:
                return padded(index, substitute(as_sort(body, INTEGER), {index: index + bounds[0] - 1}), size)
            case "prod", _ if bounds:
                return product_over(index, choice(counted, as_sort(body, FORMULA), ONE), *bounds)
            case "sum" | "count", _:
                term = choice(counted, as_sort(body, FORMULA), ZERO)
                if isinstance(whole, Endless):
                    return self.series(index, substitute(term, {index: index + whole.low}))
                if isinstance(whole, Family):
                    return families.over(whole.name, index, term, *whole.parameters)
                return sum_over(index, term, *bounds) if bounds else total_over(index, term)
        raise Unsupported(f"{kind}(...) over {'an endless range' if isinstance(whole, Endless) else 'this domain'}")
