"""Sources for a sum over every second, third, fourth or sixth entry in a row of a triangle.

The sum of stirling2(n, 2k) x^k is that of stirling2(n, j) sqrt(x)^j over the even j. The test for an even j is
(1 + (-1)^j) / 2. That leaves two sums along the whole row.
"""

from verify.kernel.arithmetic import floor, inverse, power
from verify.kernel.conditions import equal, indicator, nonnegative
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, ZERO, Atom, Term, number, substitute, total
from verify.prover.generating.operators import triangle_in, weights_of
from verify.prover.power_series.convolutions import between_strides
from verify.prover.power_series.equations import Equation, by_algebra, chained, put, rewritten
from verify.prover.power_series.shapes import affine
from verify.prover.power_series.sums import each_term, in_each_class
from verify.prover.power_series.unity import ROOTS_OF_UNITY, by_period, root_of
from verify.prover.tactics.context import Context


def _has_remainder(k: Term, d: int, r: int) -> Term:
    return indicator(equal(k, d * floor(k * inverse(number(d))) + r))


def with_test(context: Context, t: Atom, atom: Atom) -> Equation | None:
    """For a column d k + r, and a weight that is a power of a d-th power."""
    if (entry := triangle_in(atom)) is None or atom.parts[2] != ZERO:
        return None
    index, k, last = atom.parts[0].atoms[0], context.fresh("k", atom), atom.parts[3]
    (d, r), (scalar, base, times, rest) = affine(entry.parts[1], index) or (0, 0), weights_of(atom.at(k), k)
    if d < 2 or d not in ROOTS_OF_UNITY or rest != substitute(entry, {index: k}) or (root := root_of(base, d)) is None:
        return None
    plain = entry.remade([entry.parts[0], k + r, *entry.parts[2:]])
    body = scalar * _has_remainder(k, d, 0) * power(root, k) * power(k * inverse(number(d)), times) * plain
    top = next((d * (last - each + each.parts[0]) for each in last.atoms if each.operation == "floor"), d * last)
    if floor(top * inverse(number(d))) != last or top.sort is not k.sort:
        return None
    kept = substitute(body, {k: d * k})

    def each(here: Context) -> Equation:
        plainer = put(here, kept, [] if kept == atom.at(k) else [by_period(here, root, d, base, k, 0)])
        return chained(here, rewritten(here, atom.at(k), plainer.right), plainer.reversed)

    same = each_term(context, "sum", k, (ZERO, last), each)
    return chained(context, same, between_strides(context, k, body, d, top).reversed)


def by_roots_of_unity(context: Context, t: Atom, atom: Atom) -> Equation | None:
    """For a factor that tests the remainder of the index."""
    if triangle_in(atom) is None or not context.entails(nonnegative(atom.parts[2])):
        return None
    body = atom.at(k := context.fresh("k", atom))
    tests = ((d, r) for d in ROOTS_OF_UNITY for r in range(d) if _has_remainder(k, d, r) in body.atoms)
    if (found := next(tests, None)) is None:
        return None
    (d, r), roots = found, ROOTS_OF_UNITY[found[0]]
    test, mean = _has_remainder(k, d, r), total(roots[-i * r % d] * power(w, k) for i, w in enumerate(roots)) / d

    def at(here: Context, m: Term, s: int) -> Theorem:
        links = [by_period(here, w, d, ONE, m, s).times(-roots[-i * r % d] / d) for i, w in enumerate(roots)]
        return by_algebra(here, substitute(test - mean, {k: d * m + s}), links)

    def each(here: Context) -> Equation:
        return put(here, body, [Equation(test, mean, in_each_class(here, equal(test, mean), k, d, 0, at))])

    return each_term(context, "sum", k, atom.parts[2:], each)
