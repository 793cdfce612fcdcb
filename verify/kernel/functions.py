"""The meaning of the language's arithmetic and of its functions, with what each needs in order to be defined."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import reduce
from itertools import count

from verify.kernel.arithmetic import binomial, factorial, floor, inverse, is_integer, least, power, product_over
from verify.kernel.arithmetic import sum_over
from verify.kernel.calculus import AT_ZERO, admits, antiderivative, coefficient, composed, elementary, holds
from verify.kernel.calculus import is_reversible, outward, rank, regular, reversion, root, small, starts_at_zero
from verify.kernel.calculus import substituted, total_over
from verify.kernel.conditions import FALSE, TRUE, at_most, both, choice, either, entry, equal, exists, for_all, implies
from verify.kernel.conditions import indicator, is_zero, negation, nonnegative, nonzero, sequence
from verify.kernel.families import CYCLES, ELEMENT, FAMILIES, Blocks, Family, Meaning, Set, Unsupported, Word, as_set
from verify.kernel.families import as_sort, membership, padded, put, values
from verify.kernel.laws import interlaces
from verify.kernel.series import each, grows
from verify.kernel.terms import ANY_LETTER, FORMULA, INTEGER, ONE, RATIONAL, ZERO, Atom, Condition, Sort, Term
from verify.kernel.terms import as_variable, number, subterms, total, variable

ENDLESS = ("elementary", "root", "series", "antiderivative")
"""The operations whose values may be series that are no rational functions."""


def letter_of(meaning: Meaning) -> Atom:
    if not isinstance(meaning, Atom) or meaning.operation != "letter":
        raise Unsupported("an operator in something other than a letter without an index")
    return meaning


class FunctionReader:
    def __init__(self) -> None:
        self.needs: list[Condition] = []
        self.exact = True
        """False once a need is noted that the expression might be defined without."""
        self.replaced: set[Term] = set()
        """The letters that are given values at which a series in them need not converge."""
        self._serials = count()

    def need(self, condition: Condition, exact: bool = True) -> None:
        self.needs.append(condition)
        self.exact &= exact or condition is TRUE

    @contextmanager
    def under(self, condition: Condition, index: Atom | None = None) -> Iterator[None]:
        outer, self.needs = self.needs, []
        yield
        inner = implies(condition, both(*self.needs))
        self.needs = [*outer, inner if index is None else for_all(index, inner)]

    def new_variable(self, name: str = "m", sort: Sort = INTEGER) -> Atom:
        """It occurs nowhere else, so a binder of it captures nothing."""
        return variable(f"{name}.{next(self._serials)}", sort)

    def as_integer(self, meaning: Meaning, low: int | None = None) -> Term:
        term = as_sort(meaning, RATIONAL)
        self.need(both(is_integer(term), TRUE if low is None else at_most(low, floor(term))))
        return floor(term)

    def elements(self, whole: Meaning) -> Set:
        match whole, self.new_variable():
            case Word(size, entries, "word"), i:
                return Set(exists(i, both(at_most(1, i, size), equal(entry(entries, i), ELEMENT))))
        return as_set(whole)

    def raised(self, base: Term, exponent: Term) -> Term:
        """An exponent that is no integer is half of one, or else the base is 1 and a little more."""
        rational = exponent.sort is not FORMULA
        whole, halves = (is_integer(c * exponent) if rational else FALSE for c in (1, 2))
        defined = either(nonnegative(exponent), nonzero(base)) if rational else TRUE
        self.need(defined if halves is TRUE else implies(whole, defined), exact=exponent.sort is INTEGER)
        if whole is TRUE:
            return power(base, floor(exponent))
        if halves is TRUE:
            other = power(root(base), floor(2 * exponent))
        else:
            logarithm = exponent * elementary("log", base - 1)
            self.need(either(whole, both(small(base - 1), small(logarithm))), exact=False)
            other = elementary("exp", logarithm)
        return choice(whole, power(base, floor(exponent)), other) if rational else other

    def _is_expanded_beyond(self, level: Atom, x: Atom, atom: Atom) -> Condition:
        """That the atom is not expanded in x. Else its coefficients in the outer letters might hold only near x = 0.

        The sum of x^k equals 1 / (1 - x), but has no value at x = 2; nor has an integral across a pole.
        And the root of (1 - x)^2 + t starts with 1 - x, but is positive at x = 3. A sum that ends expands nothing.
        """
        match atom, outward(atom, level):
            case Atom("series", (n, body)), beyond:
                ends = each(as_variable(n), either(at_most(n, last := self.new_variable()), is_zero(body)))
                return either(exists(last, ends), *(grows(t, as_variable(n), body) for t in beyond[-1:]))
            case (Atom("antiderivative", (t, _)), beyond) if t in beyond:
                return TRUE
            case Atom("root", (inner,)), beyond:
                return small(inner - 1, level) if beyond else TRUE
            case Atom("elementary", (inner,)), _:
                return small(inner, level)
        degree, k, integrand = self.new_variable(), self.new_variable(), atom.parts[1]
        return exists(degree, for_all(k, either(at_most(k, degree), is_zero(coefficient(x, k, integrand)))))

    def substitution(self, term: Term, values: dict[Atom, Term]) -> Term:
        if not (values := {x: value for x, value in values.items() if value is not x}):
            return term
        if any(ANY_LETTER in each.letters for each in (term, *values.values())):
            raise Unsupported("a substitution with a parameter of a recursive definition")
        (x, value), *others = values.items()
        endless = [atom for atom in subterms(term) if atom.operation in ENDLESS]
        in_x = any(outward(atom)[-1:] == [x] for atom in endless)
        # The letter of a series may be made 0 or a multiple of itself. Any other value needs more.
        if in_x and not others and (value == ZERO or holds(value, x)):
            fits = TRUE if value == ZERO else FALSE if outward(term, x) else starts_at_zero(x, value)
            self.need(both(regular(x, term), fits), exact=False)
            return coefficient(x, ZERO, term) if value == ZERO else composed(x, term, value)
        pairs = [part for x in sorted(values, key=rank) for part in (x, values[x])]
        level = max((x for part in pairs for x in outward(part)), key=rank)
        # A letter that was replaced before may have brought in one that is replaced now.
        moved = {*values, *(x for atom in subterms(term) if atom.operation == "substituted" for x in atom.parts[2::2])}
        for atom in endless:
            need = both(*(self._is_expanded_beyond(level, x, atom) for x in sorted(atom.letters & moved)))
            self.need(reduce(lambda each, k: for_all(k, each), sorted(atom.variables - term.variables), need), False)
        self.replaced |= moved
        self.need(admits(term, level, *pairs), exact=False)
        return substituted(term, level, *pairs)

    def of_formulas(self, name: str, terms: list[Term]) -> Meaning:
        """The library's functions of numbers and formulas."""
        j, numbers = self.new_variable(), all(term.sort <= RATIONAL for term in terms)
        match name, terms:
            case "floor" | "ceil", [a] if numbers:
                return floor(a) if name == "floor" else -floor(-a)
            case "abs", [a] if numbers:
                return choice(nonnegative(a), a, -a)
            case "min" | "max", [_, _, *_] if numbers:
                return reduce(lambda a, b: choice(at_most(a, b) if name == "min" else at_most(b, a), a, b), terms)
            case "factorial", [a]:
                return factorial(self.as_integer(a, 0))
            case "double_factorial", [a]:
                return product_over(j, (n := self.as_integer(a, -1)) - 2 * j, ZERO, floor((n - 1) / 2))
            case "binomial", [top, k]:
                return binomial(top, self.as_integer(k))
            case "divides", [a, b] if numbers:
                return choice(is_zero(a), is_zero(b), is_integer(b * inverse(a)))
            case "sqrt", [a]:
                return root(a)
            case _, [z] if name in AT_ZERO:
                self.need(small(z := z - 1 if name == "log" else z), exact=False)
                return elementary(name, z)
            case "tan" | "sec" | "sinh" | "cosh" | "tanh" | "sech", [z]:
                self.need(small(z), exact=False)
                sine, cosine, up = (elementary(each, z) for each in ("sin", "cos", "exp"))
                if name.endswith("h"):
                    sine, cosine = (up - inverse(up)) / 2, (up + inverse(up)) / 2
                return {"sin": sine, "cos": cosine, "tan": sine * inverse(cosine), "sec": inverse(cosine)}[name[:3]]
            case "coeff", [f, x, k]:
                # Else the Hahn series might not be the expansion at x = 0, as with 1/(t - x) for an outer t.
                self.need(exists(j, regular(letter_of(x), f * power(x, j))), exact=False)
                return coefficient(x, self.as_integer(k), f)
            case "reversion", [f, x]:
                self.need(is_reversible(letter_of(x), f), exact=False)
                return reversion(x, f)
            case ("real_rooted", [f, *named]) | ("interlaces", [_, f, *named]):
                # One polynomial is real-rooted if 0 interlaces it. Where that is true, it is defined.
                g = terms[0] if name == "interlaces" else ZERO
                x = letter_of(named[0] if named else total(g.letters | f.letters))
                self.need(interlaces(x, g, f), exact=False)
                return interlaces(x, g, f)
            case "integral", [f, x, *ends]:
                self.need(regular(letter_of(x), f), exact=False)
                at_ends = [self.substitution(antiderivative(x, f), {letter_of(x): end}) for end in ends or [x]]
                return at_ends[1] - at_ends[0] if len(at_ends) == 2 else at_ends[0]
        return self.of_objects(name, [*terms])

    def of_objects(self, name: str, arguments: list[Meaning]) -> Meaning:
        """The library's families, and its functions of words, trees and sets."""
        i, j = self.new_variable(), self.new_variable()
        match name, arguments:
            case "undefined", []:
                self.need(FALSE)
                return None
            case _ if name in FAMILIES:
                sizes = tuple(self.as_integer(each, 0) for each in arguments)
                if name == "stirling_permutations":
                    self.need(nonzero((sizes := (*sizes, number(2))[:2])[1]))
                return Family("bounded " * (name == "increasing_trees" and len(sizes) > 1) + name, sizes)
            case "word", _:
                body = ZERO
                for position, value in enumerate(arguments, 1):
                    body = choice(equal(i, position), self.as_integer(value), body)
                return Word(number(len(arguments)), sequence(i, body))
            case "len", [Word(size, _, "word")] | [Set(size=Term() as size)]:
                return size
            case "len" | "abs", [Set(has, bounds)] | [Blocks(leaders=Set(has, bounds))]:
                return sum_over(ELEMENT, indicator(has), *bounds) if bounds else total_over(ELEMENT, indicator(has))
            case "min" | "max", [several]:
                self.need(exists(i, (whole := self.elements(several)).has(i)))
                return least(i, whole.has(i)) if name == "min" else -least(i, whole.has(-i))
            case "union", [Set() as a, Set() as b]:
                return Set(either(a.condition, b.condition), a.bounds if a.bounds == b.bounds else None)
            case "intersection" | "difference", [Set() as a, Set() as b]:
                return Set(both(a.condition, negation(b.condition) if name == "difference" else b.condition), a.bounds)
            case "inverse" | "cycles" | "cycles_of", [Word(size, entries, "word")]:
                self.need(membership("permutations", entries, size))
                if name == "inverse":
                    return padded(i, least(j, both(at_most(1, j, size), equal(entry(entries, j), i))), size)
                cycles = put(CYCLES, values("permutations", entries, size))
                return cycles if name == "cycles_of" else self.of_objects("len", [cycles])
            case "tree", [Word(size, entries, "word")]:
                self.need(membership("increasing_trees", entries, size))
                return Word(size, entries, "tree")
            case "tree", _:
                return self.of_objects(name, [self.of_objects("word", arguments)])
            case "vertices", [Word(size, _, "tree")]:
                return Set(at_most(0, ELEMENT, size), (ZERO, size), size + 1)
            case "degree", [Word(size, entries, "tree"), vertex]:
                self.need(at_most(0, v := self.as_integer(vertex), size))
                return sum_over(i, indicator(equal(entry(entries, i), v)), ONE, size)
            case "parent" | "position", [Word(size, entries, "tree"), vertex]:
                self.need(at_most(1, v := self.as_integer(vertex), size))
                self.need(TRUE if name == "parent" else at_most(1, entry(entries, -v)))
                return entry(entries, v if name == "parent" else -v)
        raise Unsupported(f"the function {name}")
