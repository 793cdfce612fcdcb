"""The source for a coefficient in another letter than that of the series.

The coefficient of z^n in exp(z) / (2 - exp(z)) is that of t^n in the same series with t for z. To change the letter is
to take the only section of a series modulo 1, so sums, products and slopes carry over. A series with a pole is a
quotient of two that have none.
"""

from functools import partial

from verify.kernel.arithmetic import inverse, power
from verify.kernel.calculus import coefficient, holds
from verify.kernel.conditions import nonnegative
from verify.kernel.terms import ONE, Atom, Term, subterms
from verify.prover.power_series.equations import Equation, by_algebra, chained, fraction, inside
from verify.prover.power_series.expansion import pole_order, wrapped
from verify.prover.power_series.sections import Sections
from verify.prover.tactics.context import Context, GaveUp


def in_another_letter(context: Context, t: Atom, atom: Atom) -> Equation | None:
    if atom.operation != "coefficient":
        return None
    z, k, whole = atom.parts[0].atoms[0], *atom.parts[1:]
    endless = (each for each in subterms(whole) if each.operation in ("inverse", "root", "elementary", "series"))
    if z is t or whole.variables or holds(whole, t) or not any(holds(each, z) for each in endless):
        return None
    outer, sections = context.only(()), Sections(t, 1, ONE, z)
    pole = pole_order(outer, z, whole)
    if not context.entails(nonnegative(k + pole)):
        raise GaveUp("the index of a coefficient may be negative")
    tamed = whole * power(z, pole)
    image = _of_quotient(outer, sections, tamed) if pole else sections.expanded(outer, tamed, 0)
    own = sections.of(tamed, 0).at(context, k + pole).reversed
    return chained(context, own, inside(context, partial(coefficient, t, k + pole), image))


def _of_quotient(context: Context, sections: Sections, term: Term) -> Equation:
    def renamed(f: Term) -> Term:
        return sections.of(f, 0).whole

    name, (top, bottom) = wrapped(context, term), fraction(context, term)
    cleared = Equation(bottom * name.left, top, by_algebra(context, bottom * name.left - top, [name.times(bottom)]))
    above, below = sections.expanded(context, top, 0), sections.expanded(context, bottom, 0)
    named, scale = inside(context, renamed, name), inverse(below.right)
    links = [
        sections.of_product(context, bottom, name.left, 0).times(-scale),
        inside(context, renamed, cleared).times(scale),
        above.times(scale),
        below.times(-scale * named.left),
        named.times(-1),
    ]
    return Equation(named.right, above.right * scale, by_algebra(context, named.right - above.right * scale, links))
