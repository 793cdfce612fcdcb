"""The laws of power series, against SymPy's own expansions. Series in t are compared up to a fixed order."""

from functools import cache

import pytest
import sympy

from verify.kernel import Rejected, series
from verify.kernel.arithmetic import factorial, inverse, power
from verify.kernel.calculus import composed, derivative, elementary, regular, reversion, root, solution, substituted
from verify.kernel.conditions import FALSE, is_zero
from verify.kernel.terms import ONE, ZERO, Atom, letter, number, variable
from verify.prover.tactics import infer, uniqueness

ORDER = 4
f, x, y, t = letter("f", 0), letter("x", 10), letter("y", 20), letter("t", 30)
n, T = variable("n"), sympy.Symbol("t")
FUNCTIONS = {"log": lambda z: sympy.log(1 + z), "arctan": sympy.atan, "arcsin": sympy.asin}


@cache
def expanded(expression, symbol=T, order=ORDER):
    if (plain := sympy.cancel(expression)).is_polynomial(symbol):
        return sympy.expand(sum(c * symbol**e for (e,), c in sympy.Poly(plain, symbol).terms() if e < order))
    return sympy.expand(sympy.series(expression, symbol, 0, order).removeO())


@cache
def value(term):
    if not isinstance(term, Atom):
        return sum(
            sympy.Rational(str(c)) * sympy.prod(value(atom) ** e for atom, e in monomial)
            for monomial, c in term.ordered
        ) + sympy.Integer(0)
    match term:
        case Atom("letter", _, name):
            return sympy.Symbol(name)
        case Atom("series"):
            return sum(value(term.at(number(k))) for k in range(ORDER + 1))
        case Atom("solution", (_, which, *data)):
            found = starts = {value(each): value(start) for each, start in zip(data[::3], data[1::3], strict=True)}
            for _ in range(ORDER + 1):
                slopes = (expanded(value(slope).subs(found), order=ORDER + 1) for slope in data[2::3])
                found = {g: starts[g] + sympy.integrate(slope, T) for g, slope in zip(starts, slopes, strict=True)}
            return found[value(which)]
    first, *rest = map(value, term.parts)
    return {
        "inverse": lambda: 1 / first,
        "root": lambda: sympy.sqrt(first),
        "elementary": lambda: (FUNCTIONS.get(term.label) or getattr(sympy, term.label))(first),
        "derivative": lambda: rest[0].diff(first),
        "antiderivative": lambda: (
            sympy.integrate(expanded(rest[0], first, ORDER + 1), first) if holds(regular(*term.parts)) else 0
        ),
        "coefficient": lambda: expanded(rest[1], first, max(rest[0], 0) + 1).coeff(first, rest[0]),
        "substituted": lambda: sympy.cancel(first).subs(
            dict(zip(rest[1::2], rest[2::2], strict=True)), simultaneous=True
        ),
    }[term.operation]()


def holds(condition):
    """None for what SymPy is not asked, such as whether a sum converges."""
    match condition:
        case Atom("and", parts):
            return all(holds(part) is not False for part in parts)
        case Atom("not", (inner,)):
            return None if (truth := holds(inner)) is None else not truth
        case Atom("zero", (term,)):
            return sympy.simplify(expanded(value(term))) == 0
        case Atom("regular", (z, term)):
            return expanded(value(term), value(z), 1).is_polynomial(value(z))
    return None


exp, wave = elementary("exp", x * t), elementary("sin", t) + t * t
geometric = power(x * t, n) * inverse(factorial(n))
quotient = (x + y * y) * inverse(1 + x * y) * (1 - t)
THEOREMS = {
    "constant term": lambda: infer.homomorphism(exp * inverse(2 + wave) + root(4 + t), t),
    "substitution": lambda: infer.homomorphism(quotient * inverse(1 - x * t), y, x, y + 1, y, x),
    "substituted root": lambda: infer.homomorphism(root(1 - 4 * x * t + t * t), y, x, y + 3),
    "two substitutions": lambda: infer.homomorphism(substituted(quotient, y, y, x + 1), x, x, x * x),
    "chain rule": lambda: infer.chain_rule(x, quotient, y, y, x * x),
    "outer letter": lambda: infer.outer_regular(t, quotient, y, y, x),
    "no pole at 0": lambda: infer.law("no pole at zero", x, inverse(1 + x)),
    "positive root": lambda: infer.positive_root(root(number(6)) - t, [number(2), number(3)]),
    "root at 0": lambda: infer.root_at_zero(t, 4 + x + wave, number(4)),
    **{name: lambda name=name: infer.slope(t, name, x * t + t * t) for name in FUNCTIONS},
    "integral": lambda: infer.integrate(t, number(3), exp),
    "no integral": lambda: infer.law("no integral", t, inverse(wave)),
    "no pole": lambda: infer.law("no pole", t, -ONE, exp),
    "divisible": lambda: infer.law("divisible", t, wave),
    "product": lambda: infer.cauchy(t, number(3), exp, wave),
    "growing": lambda: infer.growing_series(t, number(3), n, geometric * inverse(1 - t)),
    "finite": lambda: infer.finite_series(n, geometric, number(ORDER)),
    "combination": lambda: infer.combine_series(n, [(1 + t, geometric), (y, power(t, 2 * n))]),
    "coefficient": lambda: infer.coefficient_of_series(x, number(2), n, geometric),
    "substituted sum": lambda: infer.substitute_in_series(t, n, geometric, y, x, y + 1),
    "composition": lambda: infer.compose(t, t * wave + 3 * inverse(1 - t) * wave, 2 * t + t * t),
    "reversion": lambda: infer.law("lagrange", t, 2 * t - t * t),
    "inversion": lambda: infer.buermann(t, number(3), 1 + 3 * t * t, 2 + t),
    "solution": lambda: infer.solves(solution(t, f, f, 2 * ONE, t + f * f)),
}


@pytest.mark.parametrize("name", THEOREMS)
def test_law_of_series(name):
    theorem = THEOREMS[name]()
    assert all(holds(hypothesis) is not False for hypothesis in theorem.hypotheses)
    assert holds(theorem.conclusion)


def test_the_model_can_fail():
    assert holds(is_zero(composed(t, t - t * t, reversion(t, t + t * t)) - t)) is False
    assert holds(regular(t, inverse(wave))) is False


@pytest.mark.parametrize(
    "make",
    [
        lambda: infer.solves(solution(t, f, f, ONE, inverse(f))),
        lambda: infer.solves(solution(t, f, f, ONE, elementary("exp", f))),
        lambda: infer.solves(solution(t, f, f, t, f)),
        lambda: infer.compose(t, inverse(t), 2 * t),
        lambda: infer.compose(t, power(t, n), 2 * t),
        lambda: infer.compose(x, exp, 2 * x),
        lambda: uniqueness.system(t, [exp], [[(ONE, 0, t)]]),
        lambda: infer.outer_regular(x, quotient, y, y, inverse(x)),
    ],
)
def test_a_rule_refuses_what_lies_outside_it(make):
    with pytest.raises(Rejected):
        make()


@pytest.mark.parametrize(
    "make",
    [
        lambda: infer.solves(solution(t, f, f, ONE, f * inverse(t))),
        lambda: infer.compose(t, exp, 1 + t),
        lambda: infer.law("lagrange", t, t * t),
        lambda: infer.law("lagrange", x, x + t),
        lambda: uniqueness.system(t, [t], [[(inverse(t), 0, None)]]),
        lambda: uniqueness.system(t, [exp], [[(x, 0, None)]]),
        lambda: infer.positive_root(t - 1, [ONE]),
        lambda: infer.homomorphism(inverse(x + y), y, x, -y),
        lambda: infer.homomorphism(root((1 - x) * (1 - x) + t), x, x, number(3)),
    ],
)
def test_a_false_conclusion_has_a_false_hypothesis(make):
    assert any(each is FALSE or holds(each) is False for each in make().hypotheses)


def test_substitutions_are_not_merged_across_a_letter_that_may_bring_a_pole():
    inner = substituted(inverse(x + t), t, t, y)
    assert series.Homomorphism(x, x, ZERO).image(inner) is substituted(inner, x, x, ZERO)
    assert derivative(t, inner) == ZERO
