"""Sums an infinite series to a term in known series.

The sum of (-1)^n (r t)^(2n + 1) / (2n + 1)! is r t times one of a(n) t^(2n). Its terms are a `Transform` of those of
E, the sum of (-r^2)^n t^(2n) / (2n)!, and E is known by E'' = -r^2 E.
"""

from contextlib import suppress
from functools import partial

from verify.kernel.arithmetic import factorial, inverse, power, sum_over
from verify.kernel.calculus import coefficient, derivative, outward
from verify.kernel.terms import (
    ONE,
    ZERO,
    Atom,
    Term,
    number,
    product,
    substitute,
    subterms,
    total,
)
from verify.prover.power_series.compositions import as_coefficient, composite
from verify.prover.power_series.convergence import finite, taken_apart
from verify.prover.power_series.convolutions import natural_step, residues_needed
from verify.prover.power_series.equations import (
    Equation,
    by_algebra,
    chained,
    combined,
    inside,
    stated,
)
from verify.prover.power_series.expansion import pole_order
from verify.prover.power_series.normal import Known, declare, from_source, known_as
from verify.prover.power_series.shapes import Shape
from verify.prover.power_series.sums import Generating, by_residues, each_term
from verify.prover.power_series.tails import started_earlier, with_whole_rows, without_late_tests
from verify.prover.power_series.transforms import Sourced, Transformer, polynomial_part
from verify.prover.tactics.context import Context, GaveUp
from verify.prover.tactics.infer import law

LARGEST_MODULUS = 6
MOST_SECTIONS = 16
"""The largest modulus beside a sequence or a factorial. Other terms are left to a recurrence sooner."""


def summed(context: Context, atom: Atom) -> Equation | None:
    if atom.operation != "series" or known_as(context, atom):
        return None
    if (ending := finite(context, atom)) is not None:
        n = context.fresh("n", atom)
        return stated(context, atom, sum_over(n, atom.at(n), ZERO, ending[0]), ending[1])
    generating = next(filter(None, (Generating.read(t, atom) for t in reversed(outward(atom)))), None)

    def apart() -> Equation | None:
        found = taken_apart(context, atom)
        return found[0] if found and not found[0].is_trivial else None

    if generating is None:
        return apart()
    # The sum of x^n log(1 + t)^n / n! is a generating function in x, but is wanted as a series in t.
    powers = (each for each in generating.term.atoms if each.operation == "power" and not each.is_unit)
    if any(outward(each, generating.t) for each in powers):
        with suppress(GaveUp):
            if (composition := apart()) is not None:
                return composition
    plainer = without_late_tests(context, generating) or _by_residue(context, generating)
    return plainer or _from_terms(context, generating)


def _by_residue(context: Context, whole: Generating) -> Equation | None:
    t, n, d = whole.t, whole.n, whole.step
    is_hard = any(atom.operation in ("call", "over", "coefficient", "factorial") for atom in subterms(whole.term))
    most = MOST_SECTIONS if is_hard else LARGEST_MODULUS
    if not 1 < (count := residues_needed(context, n, whole.term)) <= most:
        return None
    parts = [Generating(t, n, substitute(whole.term, {n: count * n + r}), count * d) for r in range(count)]
    value = total(power(t, d * r) * part.whole for r, part in enumerate(parts))

    def equations(here: Context, m: Term, r: int) -> list[Equation]:
        found = [whole.at(here, count * m + r // d, r % d)]
        for j, part in enumerate(parts):
            quotient, residue = divmod(r - d * j, count * d)
            found.append(part.anywhere(here, m + quotient, residue).reversed)
        return found

    return Equation(whole.whole, value, by_residues(context, t, whole.whole - value, count * d, 1, equations))


def _from_terms(context: Context, whole: Generating) -> Equation | None:
    t, n, step = whole.t, whole.n, whole.step
    if (found := _elementary(context, whole)) is not None or known_as(context, whole.whole):
        return found
    try:
        sourced = Sourced.of(context, t, n, whole.term)
    except GaveUp:
        if (found := with_whole_rows(context, whole)) is None:
            raise
        return found
    if known_as(context, whole.whole):
        return None
    if (found := started_earlier(context, whole, sourced.equation.right)) is not None:
        return found
    natural = natural_step(n, sourced.equation.right) or step
    if natural < step and step % natural == 0:
        inner = power(t, step // natural)
        return _stretched(context, whole, Generating(t, n, whole.term, natural), inner)
    transform, low = Transformer.of(context, t, n, sourced, ONE, step)
    if whole.whole in subterms(transform.series):
        return _as_a_whole(context, whole)
    if any(_is_termwise_product(t, atom) for atom in transform.series.atoms):
        with suppress(GaveUp):
            if (found := _as_a_whole(context, whole)) is not None or known_as(context, whole.whole):
                return found
    first = total(substitute(whole.body, {n: number(j)}) for j in range(low))
    value = transform.series - polynomial_part(context, t, transform.series, step * low, step) + first
    pole = -(-pole_order(context, t, transform.series) // step)

    def equations(here: Context, m: Term, r: int) -> list[Equation]:
        own = whole.anywhere(here, m - pole, r)
        return [own] if m.whole is not None else [own, transform.equations[r].at(here, {n: m - pole})]

    scaled = (whole.whole - value) * power(t, step * pole)
    zero = by_residues(context, t, scaled, step, low + pole, equations)
    early = [(power(t, step * j), each) for j in range(low) if (each := sourced.at(context, n, j))]
    value += total(c * (each.right - each.left) for c, each in early)
    links = (each.times(c) for c, each in early)
    return combined(context, whole.whole, value, (power(t, -step * pole), scaled, zero), *links)


def _as_a_whole(context: Context, whole: Generating) -> Equation | None:
    return with_whole_rows(context, whole) or from_source(context, whole.t, whole.whole.atoms[0])


def _is_termwise_product(t: Atom, atom: Atom) -> bool:
    """As of n!^2 and a convolution. No equation is known for that, but the terms themselves may have a recurrence."""
    terms = (found.term for found in (Generating.read(t, each) for each in subterms(atom)) if found)
    return any(
        any(as_coefficient(t, each) for each in term.atoms)
        and any(each.operation == "factorial" for each in term.atoms)
        for term in terms
    )


def _stretched(context: Context, whole: Generating, narrow: Generating, inner: Term) -> Equation:
    """The same terms at powers of t that are further apart."""
    t, ratio = whole.t, whole.step // narrow.step
    wide = Generating(t, whole.n, coefficient(t, whole.n, narrow.whole), ratio)

    def equations(here: Context, m: Term, r: int) -> list[Equation]:
        found = [whole.at(here, m, r), wide.at(here, narrow.step * m + r // ratio, r % ratio).reversed]
        return found + [narrow.at(here, m, r // ratio).reversed] * (r % ratio == 0)

    same = Equation(
        whole.whole, wide.whole, by_residues(context, t, whole.whole - wide.whole, whole.step, 0, equations)
    )
    return chained(context, same, composite(context, t, narrow.whole, inner))


def _elementary(context: Context, whole: Generating) -> Equation | None:
    """For the terms c^n, c^n / (d n)!, and c^n times the coefficient of t^n in something."""
    t, n, d, series_atom = whole.t, whole.n, whole.step, whole.whole
    if len(whole.term.monomials) != 1:
        return None
    shape = Shape.of(n, whole.term)
    c, core = shape.base, product(shape.cores)
    found = as_coefficient(t, core)
    if whole.term == power(c, n) * core and d == 1 and found and (shift := (n - found[0]).whole) is not None:
        multiply = law("multiply bases", c, t, n)
        each = combined(
            context, whole.body, core * power(c * t, n), (-core, power(c * t, n) - power(c, n) * power(t, n), multiply)
        )
        scaled = composite(context, t, found[1] * power(t, shift), c * t)
        return chained(context, each_term(context, "series", n, (), lambda _: each), scaled)
    if whole.term == power(c, n):
        factor = 1 - c * power(t, d)

        def geometric(here: Context, m: Term, r: int) -> list[Equation]:
            return [whole.at(here, m, r), inside(here, lambda f: -c * f, whole.anywhere(here, m - 1, r))]

        zero = by_residues(context, t, factor * series_atom - 1, d, 1, geometric)
        multiples = [(inverse(factor), factor * series_atom - 1, zero)]
        return Equation(series_atom, inverse(factor), by_algebra(context, series_atom - inverse(factor), multiples))
    if whole.term == power(c, n) * inverse(factorial(d * n)):
        known = Known(t, lambda here: whole.at(here, ZERO), partial(_exponential, whole, c), order=d)
        declare(context, series_atom, known)
    return None


def _exponential(whole: Generating, c: Term, context: Context) -> Equation:
    t, d, highest = whole.t, whole.step, whole.whole
    for _ in range(d):
        highest = derivative(t, highest)

    def equations(here: Context, m: Term, r: int) -> list[Equation]:
        factor = product(d * m + r + j for j in range(1, d + 1))
        return [
            inside(here, lambda f: factor * f, whole.at(here, m + 1, r)),
            inside(here, lambda f: -c * f, whole.at(here, m, r)),
        ]

    return Equation(highest, c * whole.whole, by_residues(context, t, highest - c * whole.whole, d, 0, equations))
