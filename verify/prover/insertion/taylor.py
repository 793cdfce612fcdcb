"""Labels for a site that has more slots the larger it is, and a factor that obeys a linear recurrence in its size.

A cycle of length k + 1 has k + 1 slots. So its label T(k) must have the derivative (k + 1) T(k + 1), which makes it the
k-th derivative of some W(u), over k!. At u = 0 that is the coefficient of u^k in W. For the cycles whose length is a
multiple of 5, W is u^4 / (1 - u^5).

In general W = P / Q. The k-th derivative of Q W, over k!, is a combination I(k) of T(k) and a few earlier labels. It is
0 beyond the degree of P. At u = 0 this says that the labels obey the recurrence of the factor.
"""

from collections.abc import Sequence
from functools import cached_property, partial, reduce

from verify.kernel.arithmetic import call, inverse, power
from verify.kernel.calculus import admits, derivative, substituted
from verify.kernel.conditions import TRUE, at_most, choice, equal, is_zero, less
from verify.kernel.logic import Theorem
from verify.kernel.series import Homomorphism
from verify.kernel.terms import (
    ZERO,
    Atom,
    Function,
    Sort,
    Term,
    number,
    polynomial,
    product,
    substitute,
    total,
    variable,
)
from verify.prover.insertion import pieces
from verify.prover.insertion.leibniz import settled
from verify.prover.insertion.membership import discharged, holds
from verify.prover.insertion.runs import replaced, with_atoms
from verify.prover.insertion.tails import Tail
from verify.prover.power_series.equations import Equation, by_algebra, chained, combined, inside, put, stated
from verify.prover.power_series.expansion import mapped_by
from verify.prover.tactics import infer
from verify.prover.tactics.connectives import Induction
from verify.prover.tactics.context import Context

ORDER, _ANY = variable("k.order"), variable("f.label", Sort.FORMULA)


class Taylor:
    """The value of T(ORDER) at u = 0 is a term in ORDER, which from `start` on is that of the tail."""

    def __init__(self, context: Context, u: Atom, value: Term, tail: Tail, start: int) -> None:
        self.context, self.u, self.value = context.only(()), u, value
        gains = (growth.at(tail.period) for growth in tail.distinct_growths)
        self.below = product(1 - gain * power(u, tail.period) for gain in gains)
        self.degree = tail.period * len(tail.distinct_growths)
        self.end = start + self.degree
        first = total(substitute(value, {ORDER: number(k)}) * power(u, k) for k in range(self.end))
        self.above = polynomial((m, c) for m, c in (first * self.below).ordered if dict(m).get(u, 0) < self.end)
        self.whole = self.above * inverse(self.below)
        self.others = sorted(self.whole.variables)
        sorts = tuple(each.sort for each in (ORDER, *self.others))
        self.function = Function(
            f"Taylor/{self.whole.digest[:16]}", sorts, Sort.FORMULA, tuple(sorted(self.whole.letters))
        )
        earliest = choice(equal(ORDER, 0), self.whole, ZERO)
        body = choice(at_most(1, ORDER), derivative(u, self.at(ORDER - 1)) * inverse(ORDER), earliest)
        context.search.define(self.function, (ORDER, *self.others), body)
        pieces.labels_of(context)[self.function] = self.rewritten

    def at(self, order: Term) -> Atom:
        return call(self.function, order, *self.others)

    def rewritten(self, context: Context, atom: Atom) -> Equation | None:
        """A label at a number, or the derivative or value of one."""
        match atom:
            case Atom("call", (order, *_)) if order.whole is not None:
                return self._written_out(order.whole)
            case Atom("derivative", (_, Atom("call", (order, *_)))):
                return self._slope.at(context, {ORDER: order + 1})
            case Atom("substituted", (Atom("call", (order, *_)), *mapping)) if holds(context, at_most(0, order)):
                general = context.search.once((self.function, self.value, *mapping), partial(self._valued, mapping))
                special = infer.instance(general, [(ORDER, order)])
                return discharged(context, Equation(atom, substitute(self.value, {ORDER: order}), special))
        return None

    def _unfolded(self, order: Term) -> Theorem:
        return infer.unfold(self.context.theory, self.function, self.at(order).parts)

    def _written_out(self, order: int) -> Equation:
        label = self.at(number(order))
        if order <= 0:
            return stated(self.context, label, self.whole * int(order == 0), self._unfolded(number(order)))
        slope = inside(self.context, partial(derivative, self.u), self._written_out(order - 1))
        scale, step = inverse(number(order)), self._slope.at(self.context, {ORDER: number(order)})
        return combined(self.context, label, scale * slope.right, slope.times(scale), step.times(-scale))

    @cached_property
    def _slope(self) -> Equation:
        """From the derivative of the label before to ORDER times this one."""
        label, before, test = self.at(ORDER), self.at(ORDER - 1), at_most(1, ORDER)
        left, right = derivative(self.u, before), ORDER * label

        def later(here: Context) -> Theorem:
            guarded, step = choice(test, left, ZERO), self._unfolded(ORDER)
            unfolded = stated(here, label, guarded * inverse(ORDER), step)
            plain = chained(here, unfolded, replaced(here, unfolded.right, [Equation(test, TRUE, here.conclude(test))]))
            return by_algebra(here, left - right, [plain.times(-ORDER)])

        def earlier(here: Context) -> Theorem:
            flat = inside(here, partial(derivative, self.u), stated(here, before, ZERO, self._unfolded(ORDER - 1)))
            zeros = infer.replace(ORDER, right, ORDER, ZERO), infer.replace(_ANY, ORDER * _ANY, label, ZERO)
            return here.conclude(equal(left, right), flat.theorem, self._unfolded(ORDER), *zeros)

        return Equation(left, right, self.context.cases(test, later, earlier))

    def _combination(self, order: Term) -> Term:
        """I(order), by Leibniz's rule."""
        return total(_divided(self.u, self.below, j) * self.at(order - j) for j in range(self.degree + 1))

    @cached_property
    def _combinations(self) -> list[Equation]:
        """I(0), I(1) and so on before the end, and then I(ORDER) from there on."""
        context, u = self.context, self.u
        slopes = [self._slope.at(context, {ORDER: ORDER - j}) for j in range(self.degree + 1)]
        step = put(context, derivative(u, self._combination(ORDER - 1)), slopes)
        firsts = put(context, self._combination(ZERO), [self._written_out(-j) for j in range(self.degree + 1)])
        found = [Equation(firsts.left, self.above, by_algebra(context, firsts.left - self.above, [firsts.times()]))]
        for k in map(number, range(1, self.end + 1)):
            slope, scale = inside(context, partial(derivative, u), found[-1]), inverse(k)
            links = slope.times(scale), step.at(context, {ORDER: k}).times(-scale)
            found.append(combined(context, self._combination(k), scale * slope.right, *links))
        whole = self._combination(ORDER)
        induction = Induction.start(context.assuming(at_most(self.end, ORDER)), is_zero(whole), [ORDER], ORDER)

        def later(here: Context) -> Theorem:
            before = Equation(self._combination(ORDER - 1), ZERO, here.use(induction.at({ORDER: ORDER - 1})))
            slope, scale = inside(here, partial(derivative, u), before), inverse(ORDER)
            return by_algebra(here, whole, [slope.times(scale), step.times(-scale)])

        def first(here: Context) -> Theorem:
            return here.conclude(
                is_zero(whole), found[-1].theorem, infer.replace(ORDER, whole, ORDER, number(self.end))
            )

        theorem = induction.finish(induction.context.cases(less(self.end, ORDER), later, first))
        return [*found[:-1], Equation(whole, ZERO, theorem)]

    def _valued(self, mapping: Sequence[Term]) -> Theorem:
        """That the label has its value, for ORDER >= 0."""
        context = self.context

        def valued(term: Term) -> Term:
            return substituted(term, *mapping)

        own = valued(self.at(ORDER))
        defined = context.prove(admits(self.at(ORDER), *mapping))
        rule = infer.homomorphism(self._combination(ORDER), *mapping)
        each = [infer.instance(defined, [(ORDER, ORDER - j)]) for j in range(self.degree + 1)]
        image = Homomorphism(*mapping).image(self._combination(ORDER))
        rule = context.conclude(equal(valued(self._combination(ORDER)), image), rule, *each)
        recurrence = Equation(valued(self._combination(ORDER)), image, rule)
        known = [inside(context, valued, self._written_out(-j)) for j in range(self.degree, 0, -1)]
        for k, combination in enumerate(self._combinations[:-1]):
            step = chained(
                context, recurrence.at(context, {ORDER: number(k)}).reversed, inside(context, valued, combination)
            )
            step = chained(context, step, mapped_by(context, combination.right, *mapping))
            label, value = (substitute(side, {ORDER: number(k)}) for side in (own, self.value))
            earlier = [(each.left.atoms[0], each.theorem) for each in known if each.left in step.left.atoms]
            known.append(Equation(label, value, context.ring(label - value, [step.times()], earlier)))
        goal = equal(own, self.value)
        induction = Induction.start(context.assuming(at_most(0, ORDER)), goal, [ORDER], ORDER)

        def later(here: Context) -> Theorem:
            zero = chained(here, recurrence.reversed, inside(here, valued, self._combinations[-1]))
            places = [atom.parts[0].atoms[0].parts[0] for atom in image.atoms if atom.operation == "substituted"]
            steps = ({ORDER: at} for at in places if at != ORDER)
            earlier = [
                Equation(substitute(own, k), substitute(self.value, k), here.use(induction.at(k))) for k in steps
            ]
            plain = put(here, image, earlier)
            rest = with_atoms(plain.right, {own: self.value})
            flat = settled(context.assuming(at_most(self.end, ORDER)), rest)
            return here.ring(own - self.value, [zero.times(), plain.times(-1), (-1, rest, flat)])

        def first(here: Context) -> Theorem:
            cases = (infer.replace(ORDER, goal, ORDER, number(k)) for k in range(self.end))
            return here.conclude(goal, *cases, *(each.theorem for each in known))

        return induction.finish(induction.context.cases(at_most(self.end, ORDER), later, first))


def _divided(u: Atom, term: Term, order: int) -> Term:
    """The derivative of that order, over its factorial."""
    return reduce(lambda each, j: derivative(u, each) * inverse(number(j)), range(1, order + 1), term)
