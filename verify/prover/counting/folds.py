"""Closed forms for a definition that runs along an object and gathers a total, an extreme or a set.

With h(0) = 0 and h(k) = h(k - 1) + p[k], h(k) is the sum of p[i] over 1..k. A set that gains and loses members at each
step holds x exactly if x came in at some step, and no later one removed it. Each form is guessed from the definition,
and proved by induction on the step.
"""

from collections.abc import Callable, Iterator, Sequence

from verify.kernel.arithmetic import call, sum_over
from verify.kernel.conditions import FALSE, TRUE, at_most, both, either, equal, exists, for_all, implies
from verify.kernel.logic import Theorem
from verify.kernel.terms import ZERO, Atom, Condition, Function, Sort, Term, substitute, subterms
from verify.prover.counting.attempts import Attempt
from verify.prover.counting.domains import domain, is_own
from verify.prover.counting.facts import Expansion
from verify.prover.counting.matching import solved
from verify.prover.counting.meanings import object_sizes
from verify.prover.induction.termination import calls_in, circle
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import replacing
from verify.prover.tactics.connectives import Induction
from verify.prover.tactics.context import Context

Law = Callable[[Context, Function, Sequence[Expansion]], Theorem | None]


def closed_form(context: Context, function: Function, expansions: Sequence[Expansion]) -> Theorem | None:
    """At the parameters, for a function that is given at one step and calls itself only at the step before."""
    definition, ending = context.theory.definitions[function], domain(context, function)
    own = [atom for atom in calls_in(definition.body) if atom.label == function]
    if ending is None or circle(context, function) != [function] or len(own) != 1:
        return None
    (before,), here = own, call(function, *definition.parameters)
    for k in (k for k in filter(is_own, definition.parameters) if substitute(here, {k: k - 1}) is before):
        inner = context.only(sorted(ending.hypotheses))
        for low, test in _first_steps(definition.body, k):
            start = replacing(definition.body, {test: TRUE})
            step = replacing(definition.body, {test: FALSE})
            inner = inner.assuming(at_most(low, k))
            if before not in subterms(start) and (form := _form(inner, here, before, k, low, start, step)):
                induction = Induction.start(inner, form, [k], k - low)
                earlier = infer.specialize(induction.hypothesis, [k - 1])
                theorem = Attempt(induction.context, form, expansions, [earlier]).up_to(3)
                return theorem and induction.finish(theorem)
    return None


def within_positions(context: Context, function: Function, expansions: Sequence[Expansion]) -> Theorem | None:
    """That a set of which this is not plain lies in 1..n, as it does if it gathers the entries of a permutation."""
    definition, ending = context.theory.definitions[function], domain(context, function)
    element, steps = definition.parameters[-1], list(filter(is_own, definition.parameters))
    if ending is None or element.label != "an element" or len(steps) != 1 or circle(context, function) != [function]:
        return None
    inner, (k,) = context.only(sorted(ending.hypotheses)), steps
    for size in object_sizes(inner)[:1]:
        form = implies(call(function, *definition.parameters), at_most(1, element, size))
        induction = Induction.start(inner.assuming(at_most(k, size)), form, [k], k + 1)
        earlier = infer.specialize(induction.hypothesis, [k - 1])
        if (theorem := Attempt(induction.context, form, expansions, [earlier]).up_to(1)) is not None:
            return induction.finish(theorem)
    return None


def _first_steps(body: Term, k: Atom) -> Iterator[tuple[Term, Condition]]:
    for test in subterms(body):
        if test.operation == "zero" and test.parts[0].atoms == (k,) and (low := solved(test.parts[0], k)):
            yield low, test


def _form(context: Context, here: Term, before: Atom, k: Atom, low: Term, start: Term, step: Term) -> Condition | None:
    i, j = context.fresh("i", here), context.fresh("j", here)
    start, later = substitute(start, {k: low}), at_most(low + 1, i, k)
    if here.sort is Sort.TRUTH:
        added, kept = (substitute(replacing(step, {before: value}), {k: i}) for value in (FALSE, TRUE))
        always, since = (
            for_all(i, implies(later, kept)),
            for_all(j, implies(at_most(i + 1, j, k), substitute(kept, {i: j}))),
        )
        return equal(here, either(both(start, always), exists(i, both(later, added, since))))
    if here.sort is not Sort.INTEGER:
        return None
    if context.entails(equal(step, before + (term := replacing(step, {before: ZERO})))):
        return equal(here, start + sum_over(k, term, low + 1, k))
    if isinstance(step, Atom) and step.operation == "if" and before in step.parts[1:]:
        other = step.parts[1] + step.parts[2] - before
        for sign in (1, -1) if before not in subterms(other) else ():
            if context.entails(both(at_most(sign * before, sign * step), at_most(sign * other, sign * step))):
                each = substitute(other, {k: i})
                bound = both(
                    at_most(sign * start, sign * here), for_all(i, implies(later, at_most(sign * each, sign * here)))
                )
                return both(bound, either(equal(here, start), exists(i, both(later, equal(here, each)))))
    return None
