"""Shows that an infinite sum converges, by taking it apart or by finding its last term.

The sum of n sin(t)^(2n + 1) is sin(t) times a generating function at sin(t)^2, and converges as that starts at 0. The
sum of binomial(n, k) x^k over all k ends at n.
"""

from dataclasses import dataclass
from functools import partial

from verify.kernel import series as series_laws
from verify.kernel.arithmetic import power
from verify.kernel.calculus import holds, outward, series, summable
from verify.kernel.conditions import as_condition, both, indicator, negation, nonnegative
from verify.kernel.logic import Theorem
from verify.kernel.terms import (
    ZERO,
    Atom,
    Condition,
    Sort,
    Term,
    separated,
    subterms,
    total,
)
from verify.prover.power_series.compositions import as_composed
from verify.prover.power_series.equations import (
    Equation,
    chained,
    chosen,
    combined,
    part_of,
    put,
    rewritten,
    stated,
    unchanged,
)
from verify.prover.power_series.expansion import exponents
from verify.prover.power_series.normal import normal
from verify.prover.power_series.shapes import Shape
from verify.prover.power_series.sums import Generating, each_term
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import linear_in
from verify.prover.tactics.connectives import apply, for_each, obligations
from verify.prover.tactics.context import Context, GaveUp, Unproved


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


def taken_apart(context: Context, atom: Atom) -> tuple[Equation, Theorem] | None:
    """The sum as a combination of generating functions and their compositions, and that it is summable."""
    return context.search.once(("apart", context.facts, atom), partial(_taken_apart, context, atom))


def _taken_apart(context: Context, atom: Atom) -> tuple[Equation, Theorem] | None:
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


def finite(context: Context, atom: Atom) -> tuple[Term, Theorem] | None:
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
            for part in (part for guards, part in obligations(as_condition(claim)) if nonnegative(n) in guards):
                if part.operation == "zero" and (found := finite(context, series(n, part.parts[0]).atoms[0])):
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
        if found := taken_apart(context, whole):
            return found[1]
    except GaveUp:
        pass
    for t in reversed(outward(body)):
        if context.attempt(series_laws.grows(t, n, body)):
            return part_of(context, goal, infer.growing_series(t, ZERO, n, body))
    if (ending := finite(context, whole)) is None:
        raise Unproved(goal)
    return context.conclude(goal, ending[1])
