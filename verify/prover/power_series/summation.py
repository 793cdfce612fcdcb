"""Sums an infinite series to a term in known series.

The sum of (-1)^n (r t)^(2n + 1) / (2n + 1)! is r t times one of a(n) t^(2n). Its terms are a `Transform` of those of
E, the sum of (-r^2)^n t^(2n) / (2n)!, and E is known by E'' = -r^2 E.
"""

from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from verify.kernel import series as series_laws
from verify.kernel.arithmetic import factorial, inverse, power, sum_over
from verify.kernel.calculus import coefficient, derivative, holds, outward, series, summable
from verify.kernel.conditions import as_condition, both, indicator, negation, nonnegative
from verify.kernel.logic import Theorem
from verify.kernel.terms import (
    ONE,
    ZERO,
    Atom,
    Condition,
    Sort,
    Term,
    number,
    product,
    separated,
    substitute,
    subterms,
    total,
)
from verify.prover.power_series.compositions import as_coefficient, as_composed, composite
from verify.prover.power_series.convolutions import natural_step, residues_needed
from verify.prover.power_series.equations import (
    Equation,
    by_algebra,
    chained,
    chosen,
    combined,
    inside,
    part_of,
    put,
    rewritten,
    stated,
    unchanged,
)
from verify.prover.power_series.expansion import exponents, pole_order
from verify.prover.power_series.normal import Known, declare, from_source, known_as, normal
from verify.prover.power_series.shapes import Shape
from verify.prover.power_series.sums import Generating, by_residues, each_term
from verify.prover.power_series.tails import started_earlier, with_whole_rows, without_late_tests
from verify.prover.power_series.transforms import Sourced, Transformer, polynomial_part
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import linear_in
from verify.prover.tactics.connectives import apply, for_each, obligations
from verify.prover.tactics.context import Context, GaveUp, Unproved
from verify.prover.tactics.infer import law

LARGEST_MODULUS = 6
MOST_SECTIONS = 16
"""The largest modulus beside a sequence or a factorial. Other terms are left to a recurrence sooner."""


@dataclass(frozen=True)
class Part:
    """`front` times the sum of `term` `ratio`^n. Only the front and the ratio hold t."""

    front: Term
    term: Term
    ratio: Term


def _without_choices(context: Context, t: Atom, body: Term) -> Equation:
    """A choice between terms in t becomes a combination of them, and an inner series is summed."""
    steps = []
    for atom in body.atoms:
        if atom.operation == "series" and holds(atom, t):
            steps.append(normal(context, atom))
        if atom.operation == "if" and holds(atom, t):
            condition, then, otherwise = as_condition(atom.parts[0]), *atom.parts[1:]
            value = indicator(condition) * (then - otherwise) + otherwise

            def each(here: Context, atom: Atom = atom, value: Term = value) -> Theorem:
                return here.ring(atom - value, [chosen(here, atom).times(), chosen(here, value).times(-1)])

            steps.append(Equation(atom, value, context.cases(condition, each, each)))
    step = put(context, body, steps)
    return step if step.is_trivial else chained(context, step, _without_choices(context, t, step.right))


def _parts(t: Atom, n: Atom, body: Term) -> list[Part] | None:
    parts = []
    for term, monomial in separated(body, lambda atom: holds(atom, t)):
        shape = Shape.of(n, monomial)
        if shape.cores or not holds(shape.base, t):
            return None
        step = exponents(t, shape.base)[0]
        if holds(scale := shape.base * power(t, -step), t):
            parts.append(Part(shape.scalar, term, shape.base))
        else:
            parts.append(Part(shape.scalar, term * power(scale, n), power(t, step)))
    return parts


def _termwise(context: Context, n: Atom, each: Equation) -> tuple[Equation, Theorem]:
    """Series with equal terms are equal, and one is summable if the other is."""
    general = for_each(context, n, nonnegative(n), each.theorem)
    same = apply(context, infer.termwise("summable", None, n, each.left, each.right, ()), general)
    return each_term(context, "series", n, (), lambda _: each), same


def _taken_apart(context: Context, atom: Atom) -> tuple[Equation, Theorem] | None:
    """The sum as a combination of generating functions and their compositions, and that it is summable."""
    n = context.fresh("n", atom)
    here, body = context.assuming(nonnegative(n)), atom.at(n)
    for t in reversed(outward(body)):
        plain = _without_choices(here, t, body)
        if (parts := _parts(t, n, plain.right)) is None:
            continue
        steps, lemmas = [], []
        for part in parts:
            if all(each is t for each in part.ratio.atoms) and len(part.ratio.monomials) == 1:
                steps.append(unchanged(part.term * power(part.ratio, n)))
                lemmas.append(infer.growing_series(t, ZERO, n, steps[-1].right))
            else:
                steps.append(as_composed(here, t, n, part.term, part.ratio))
                lemmas.append(infer.compose(t, Generating(t, n, part.term).whole, part.ratio))
        pairs = [(part.front, step.right) for part, step in zip(parts, steps, strict=True)]
        fronted = total(part.front * step.left for part, step in zip(parts, steps, strict=True))
        links = [step.times(part.front) for part, step in zip(parts, steps, strict=True)]
        last = combined(here, fronted, total(c * each for c, each in pairs), *links)
        each = chained(here, plain, rewritten(here, plain.right, fronted), last)
        whole, same = _termwise(context, n, each)
        rule = apply(context, infer.combine_series(n, pairs), *map(context.use, lemmas))
        apart = stated(context, whole.right, total(c * series(n, each) for c, each in pairs), rule)
        return chained(context, whole, apart), context.conclude(summable(n, body), same, rule)
    return None


def _finite(context: Context, atom: Atom) -> tuple[Term, Theorem] | None:
    """The last index and the rule for it, for terms with a binomial or a test that ends them."""
    n = context.fresh("n", atom)
    body = atom.at(n)
    falling = [each.parts[0] - each.parts[1] for each in body.atoms if each.operation == "binomial"]
    falling += [part - n for each in body.atoms if each.operation == "call" for part in each.parts]
    free = (each for each in subterms(body) if each.variables <= body.variables)
    tests = [each.parts[0] for each in free if each.operation in ("nonnegative", "zero")]
    for limit in (each for each in falling + tests if each.sort is Sort.INTEGER):
        slope, rest = linear_in(limit, n) or (ZERO, ZERO)
        if slope.whole and (slope.whole < 0 or limit in tests) and (rest.variables or not outward(body)):
            rule = infer.finite_series(n, body, last := rest if slope.whole < 0 else -rest - 1)
            if (shown := context.attempt(both(*rule.hypotheses))) is not None:
                return last, apply(context, rule, shown)
    return None


def has_last_term(context: Context, goal: Condition) -> Theorem | None:
    """That from some index on the terms are 0, as a substitution in their sum may need."""
    match goal:
        case Atom("not", (Atom("all", (_, Atom("not", (Atom("all", (Atom() as n, claim)),)))) as universal,)):
            for _, part in obligations(as_condition(claim)):
                if part.operation == "zero" and (found := _finite(context, series(n, part.parts[0]).atoms[0])):
                    ends = context.prove(negation(universal.at(found[0])))
                    return context.conclude(goal, ends, infer.specialize(universal, [found[0]]))
    return None


def is_summable(context: Context, goal: Condition) -> Theorem | None:
    if goal.operation != "summable":
        return None
    n = context.fresh("n", goal)
    body = goal.at(n)
    whole = series(n, body).atoms[0]
    for t in outward(body)[-1:]:
        if Generating.read(t, whole):
            return part_of(context, goal, infer.growing_series(t, ZERO, n, body))
    try:
        if found := context.search.once(("apart", context.facts, whole), lambda: _taken_apart(context, whole)):
            return found[1]
    except GaveUp:
        pass
    for t in reversed(outward(body)):
        if context.attempt(series_laws.grows(t, n, body)):
            return part_of(context, goal, infer.growing_series(t, ZERO, n, body))
    if (finite := _finite(context, whole)) is None:
        raise Unproved(goal)
    return context.conclude(goal, finite[1])


def summed(context: Context, atom: Atom) -> Equation | None:
    if atom.operation != "series" or known_as(context, atom):
        return None
    if (finite := _finite(context, atom)) is not None:
        n = context.fresh("n", atom)
        return stated(context, atom, sum_over(n, atom.at(n), ZERO, finite[0]), finite[1])
    generating = next(filter(None, (Generating.read(t, atom) for t in reversed(outward(atom)))), None)

    def apart() -> Equation | None:
        found = context.search.once(("apart", context.facts, atom), lambda: _taken_apart(context, atom))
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
    sourced = Sourced.of(context, t, n, whole.term)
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
    return combined(context, whole.whole, value, (power(t, -step * pole), scaled, zero))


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
