"""The function that is 1/n! for n >= 0, and 0 below.

Its recurrence 1/n! = (n + 1) / (n + 1)! holds for every integer, and binomial(n, k) = n! / (k! (n - k)!) for every k.
So a binomial can be shifted with no regard for the ends of its range, and telescoping terms have no poles.
"""

from verify.kernel.arithmetic import binomial, call, factorial, inverse
from verify.kernel.conditions import at_most, choice, equal, less, nonnegative
from verify.kernel.logic import Theorem
from verify.kernel.terms import ZERO, Atom, Function, Sort, Term, variable
from verify.prover.tactics import infer
from verify.prover.tactics.context import Context
from verify.prover.tactics.infer import law
from verify.prover.tactics.notation import RECIPROCAL

FUNCTION = Function(RECIPROCAL, (Sort.INTEGER,), Sort.RATIONAL)
_N, _K = variable("n"), variable("k")


def reciprocal(context: Context, n: Term) -> Atom:
    context.search.define(FUNCTION, (_N,), choice(nonnegative(_N), inverse(factorial(_N)), ZERO))
    return call(FUNCTION, n)


def argument(term: Term) -> Term | None:
    return term.parts[0] if isinstance(term, Atom) and term.operation == "call" and term.label == FUNCTION else None


def _unfolded(context: Context, n: Term, condition: Atom, value: Term) -> Theorem:
    goal = equal(reciprocal(context, n), value)
    return infer.follows([condition], goal, [infer.unfold(context.theory, FUNCTION, [n])])


def vanishes(context: Context, n: Term) -> Theorem:
    """For n < 0."""
    general = context.search.once("1/n! below 0", lambda: _unfolded(context, _N, less(_N, 0), ZERO))
    return infer.instance(general, [(_N, n)])


def inverts(context: Context, n: Term) -> Theorem:
    """n! times the reciprocal is 1, for n >= 0."""

    def general() -> Theorem:
        here, whole = context.only([nonnegative(_N)]), factorial(_N)
        value = _unfolded(context, _N, nonnegative(_N), inverse(whole))
        unit = here.use(law("inverse", whole))
        return here.ring(
            whole * call(FUNCTION, _N) - 1, [(1, whole * inverse(whole) - 1, unit)], [(call(FUNCTION, _N), value)]
        )

    return infer.instance(context.search.once("n! / n!", general), [(_N, n)])


def step(context: Context, n: Term) -> Theorem:
    """1/n! = (n + 1) / (n + 1)!, for every n."""
    low, high = reciprocal(context, _N), reciprocal(context, _N + 1)
    difference = low - (_N + 1) * high

    def natural(here: Context) -> Theorem:
        removals = [
            (low, inverts(here, _N)),
            (high, inverts(here, _N + 1)),
            (_atom(factorial(_N + 1)), law("factorial", _N + 1)),
        ]
        return here.ring(difference, removals=removals)

    def negative(here: Context) -> Theorem:
        return here.cases(
            equal(_N, -1),
            lambda edge: edge.ring(difference, removals=[(low, vanishes(edge, _N)), (_N, edge.prove(equal(_N, -1)))]),
            lambda rest: rest.ring(difference, removals=[(low, vanishes(rest, _N)), (high, vanishes(rest, _N + 1))]),
        )

    general = context.search.once("1/n! step", lambda: context.only(()).cases(nonnegative(_N), natural, negative))
    return infer.instance(general, [(_N, n)])


def as_factorials(context: Context, n: Term, k: Term) -> Theorem:
    """binomial(n, k) = n! / (k! (n - k)!), for n >= 0."""
    whole, left, right = _atom(binomial(_N, _K)), reciprocal(context, _K), reciprocal(context, _N - _K)
    difference = whole - factorial(_N) * left * right

    def inside(here: Context) -> Theorem:
        removals = [(whole, law("choose", _N, _K)), (left, inverts(here, _K)), (right, inverts(here, _N - _K))]
        return here.ring(difference, removals=removals)

    def outside(here: Context, atom: Atom, zero: Theorem) -> Theorem:
        return here.ring(difference, removals=[(whole, zero), (atom, vanishes(here, atom.parts[0]))])

    def general() -> Theorem:
        return context.only([nonnegative(_N)]).cases(
            less(_K, 0),
            lambda below: outside(below, left, law("binomial below", _N, _K)),
            lambda rest: rest.cases(
                at_most(_K, _N), inside, lambda above: outside(above, right, law("binomial above", _N, _K))
            ),
        )

    return infer.instance(context.search.once("binomial by factorials", general), [(_N, n), (_K, k)])


def _atom(term: Term) -> Atom:
    (atom,) = term.atoms
    return atom
