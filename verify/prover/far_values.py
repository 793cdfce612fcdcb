"""The value of a sum over a family at one large size, from the differential equations of its generating function.

The sum of x^descents(p) over permutations(41) is 41! times the coefficient of t^41 in G, where G' = (1 + G)(1 + x G).
So 41 times that coefficient comes from those of t^40 in G and in G^2, and the second is a convolution of earlier ones.
"""

from contextlib import suppress
from functools import partial

from verify.kernel.arithmetic import WRITTEN_OUT, inverse, sum_over
from verify.kernel.calculus import coefficient, derivative
from verify.kernel.conditions import is_zero
from verify.kernel.logic import Theorem
from verify.kernel.terms import ZERO, Atom, Condition, Term, monomial_term, number, substitute, variable
from verify.prover.generating.sifting import has_family
from verify.prover.insertion.tactics import by_products
from verify.prover.power_series.compositions import as_coefficient
from verify.prover.power_series.equations import Equation, chained, combined, inside, proved, put, stated, unchanged
from verify.prover.power_series.expansion import of_derivative
from verify.prover.power_series.normal import new_letter, normal, under_derivatives
from verify.prover.power_series.transforms import Sourced
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import integers_of
from verify.prover.tactics.context import Context, Exhausted, GaveUp, Line

_INDEX = variable("the index")
MONOMIALS_PER_UNIT = 100


class Expansion:
    """Equations for the coefficients of known series, and of their products."""

    def __init__(self, context: Context, t: Atom) -> None:
        self.context, self.t = context, t

    def of(self, term: Term) -> Equation:
        """With a value for each coefficient."""
        values = [self.context.search.once(("value", atom), partial(self._value, atom)) for atom in term.atoms]
        work = len(term.monomials) * sum(len(each.right.monomials) for each in values)
        self.context.search.spend(work // MONOMIALS_PER_UNIT)
        return put(self.context, term, values)

    def _value(self, atom: Atom) -> Equation:
        if (found := as_coefficient(self.t, atom)) is None or (k := found[0].whole) is None:
            return unchanged(atom)
        if k <= 0:
            return normal(self.context, atom)
        step = self._from_slope(k, found[1]) if isinstance(found[1], Atom) else self._convolved(k, found[1])
        return chained(self.context, step, self.of(step.right))

    def _from_slope(self, k: int, whole: Atom) -> Equation:
        context, t = self.context, self.t
        slope = normal(context, derivative(t, whole))
        if any(under_derivatives(t, atom)[1] for atom in slope.right.atoms):
            raise GaveUp("a generating function has no differential equation")
        links = of_derivative(context, t, _INDEX, whole), inside(context, partial(coefficient, t, _INDEX), slope)
        step, scale = chained(context, *links).at(context, {_INDEX: number(k - 1)}), inverse(number(k))
        return combined(context, step.left * scale, step.right * scale, step.times(scale))

    def _convolved(self, k: int, whole: Term) -> Equation:
        """The kernel writes a sum out only if it is short, so a long one is cut up."""
        context, t, top = self.context, self.t, number(k)
        ((((first, exponent), *others), _),) = whole.ordered
        second, j = monomial_term([(first, exponent - 1)] * (exponent > 1) + others), context.fresh("j", whole)
        body = coefficient(t, j, first) * coefficient(t, top - j, second)
        value = sum_over(j, body, ZERO, top)
        result = stated(context, coefficient(t, top, whole), value, infer.cauchy(t, top, first, second))
        for low in map(number, range(0, k + 1 - WRITTEN_OUT, WRITTEN_OUT)):
            end = low + WRITTEN_OUT - 1
            parts = sum_over(j, body, low, end) + sum_over(j, body, end + 1, top)
            cut = Equation(sum_over(j, body, low, top), parts, infer.split_range(j, body, low, end, top, False))
            result = combined(context, result.left, result.right - cut.left + cut.right, result.times(), cut.times())
        return result


def at_one_size(context: Context, goal: Condition) -> Theorem | None:
    """For an equation with sums over families, in one variable whose value is known."""
    if goal.operation != "zero" or not has_family(term := goal.parts[0]) or len(sizes := integers_of(term)) != 1:
        return None
    n, t = sizes[0], new_letter(term)
    if (size := _value_of(context, n)) is None:
        return None
    try:
        general = Sourced.of(context.only(()), t, n, term).equation.at(context, {})
        return _expanded(context, general, t, n, size)
    except GaveUp as reason:
        with suppress(GaveUp):
            if (theorem := by_products(context, goal)) is not None:
                return theorem
        # The other tactics look for a proof for all sizes, and would only labour over the long polynomial.
        raise Exhausted(str(reason)) from None


def _expanded(context: Context, general: Equation, t: Atom, n: Atom, size: Term) -> Theorem:
    bare = context.only(())
    fixed = substitute(general.right, {n: size})
    same = Equation(general.right, fixed, context.use(infer.replace(n, general.right, n, size)))
    value = Expansion(bare, t).of(fixed)
    line: Line = ["The coefficients up to the power ", size, " follow one by one from the differential equations."]
    return context.search.noted(chained(context, general, same, value, proved(bare, value.right, ZERO)).theorem, line)


def _value_of(context: Context, n: Atom) -> Term | None:
    values = (-substitute(fact.parts[0], {n: ZERO}) for fact in context.known if fact.operation == "zero")
    return next((value for value in values if value.whole is not None and context.entails(is_zero(n - value))), None)
