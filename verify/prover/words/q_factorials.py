"""The function that is 1 / q_factorial(n, q) for n >= 0, and 0 below.

As with 1/n!, its recurrence holds for every integer. So an identity between Gaussian multinomials is plain algebra.
"""

from collections.abc import Sequence

from verify.kernel.arithmetic import call, inverse, power, product_over, sum_over
from verify.kernel.conditions import at_most, choice, equal, less, nonnegative
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, ZERO, Atom, Function, Sort, Term, product, substitute, total, variable
from verify.prover.induction.hypergeometric import shifts
from verify.prover.induction.recurrences import Q_BINOMIAL
from verify.prover.insertion.runs import Run, replaced
from verify.prover.power_series.equations import Equation, proved
from verify.prover.tactics import infer
from verify.prover.tactics.connectives import Induction
from verify.prover.tactics.context import Context
from verify.prover.tactics.infer import law

_N, _J, _K = map(variable, "njk")


def q_factorial(q: Term, n: Term) -> Term:
    return product_over(_J, sum_over(_K, power(q, _K), ZERO, _J - 1), ONE, n)


def _function(q: Term) -> Function:
    return Function(f"reciprocal_q_factorial/{q.digest[:16]}", (Sort.INTEGER,), Sort.FORMULA, tuple(sorted(q.letters)))


def reciprocal(context: Context, q: Term, n: Term) -> Atom:
    context.search.define(_function(q), (_N,), choice(nonnegative(_N), inverse(q_factorial(q, _N)), ZERO))
    return call(_function(q), n)


def multinomial(context: Context, q: Term, parts: Sequence[Term]) -> Term:
    return q_factorial(q, total(parts)) * product(reciprocal(context, q, part) for part in parts)


def _factorial_step(context: Context, q: Term) -> Theorem:
    """(1 - q) [n + 1]! = (1 - q^(n + 1)) [n]!, for n >= 0."""
    here, run = context.only([nonnegative(_N)]), Run(_J, sum_over(_K, power(q, _K), ZERO, _J - 1), ONE, _N + 1, True)
    last, shorter = proved(here, (1 - q) * run.at(_N + 1), 1 - power(q, _N + 1)), q_factorial(q, _N)
    return here.ring((1 - q) * run.term - last.right * shorter, [run.cut(_N).times(1 - q), last.times(shorter)])


def _reciprocal_step(context: Context, q: Term, above: Theorem) -> Theorem:
    """(1 - q) / [n]! = (1 - q^(n + 1)) / [n + 1]!, for every n."""
    calls = [reciprocal(context, q, n) for n in (_N, _N + 1)]
    difference = (1 - q) * calls[0] - (1 - power(q, _N + 1)) * calls[1]

    def valued(here: Context, atom: Atom, value: Term) -> tuple[Atom, Theorem]:
        return atom, here.conclude(equal(atom, value), infer.unfold(here.theory, _function(q), atom.parts))

    def natural(here: Context) -> Theorem:
        wholes = [q_factorial(q, atom.parts[0]) for atom in calls]
        removals = [valued(here, atom, inverse(whole)) for atom, whole in zip(calls, wholes, strict=True)]
        removals += [(inverse(whole).atoms[0], law("inverse", whole)) for whole in wholes]
        return here.ring(difference, removals=[*removals, (wholes[1].atoms[0], above)])

    def negative(here: Context) -> Theorem:
        def edge(inner: Context) -> Theorem:
            fixed = replaced(inner, difference, [Equation(_N, -ONE, inner.conclude(equal(_N, -1)))])
            return inner.ring(difference, [fixed.times()], [valued(inner, reciprocal(inner, q, -ONE), ZERO)])

        return here.cases(
            equal(_N, -1),
            edge,
            lambda rest: rest.ring(difference, removals=[valued(rest, atom, ZERO) for atom in calls]),
        )

    return context.only(()).cases(nonnegative(_N), natural, negative)


def vanishing(context: Context, q: Term, term: Term) -> Theorem:
    """That the term is 0, once neighbouring factorials have become the lower and reciprocals the higher."""
    above = context.search.once(("q-factorial step", q), lambda: _factorial_step(context, q))
    below = context.search.once(("reciprocal q-factorial step", q), lambda: _reciprocal_step(context, q, above))
    removals = []
    for group in shifts(
        term.atoms, lambda a: (a.operation, a.parts[-1]) if a.operation in ("call", "product") else None
    ):
        for at in sorted(group)[:-1]:
            low, high = group[at], group[at + 1]
            atom, lemma = (low, below) if low.operation == "call" else (high, above)
            removals.append((atom, infer.instance(lemma, [(_N, low.parts[-1])])))
    return context.ring(term, removals=removals)


def _gaussian(outer: Context, function: Function, q: Term) -> Equation:
    context, own = outer.only([nonnegative(_N)]), call(function, _N, _K, q)
    value, parts = multinomial(context, q, [_K, _N - _K]), [reciprocal(context, q, each) for each in (_K, _N - _K)]
    induction = Induction.start(context, equal(own, value), [_N, _K], _N)
    unfolded = context.use(infer.unfold(context.theory, function, own.parts))

    def edge(here: Context, part: Atom) -> Theorem:
        zero = here.conclude(equal(part, 0), infer.unfold(here.theory, _function(q), part.parts))
        return here.ring(own - value, removals=[(own, here.conclude(equal(own, 0), unfolded)), (part, zero)])

    here, lower = (
        induction.context.assuming(at_most(0, _K, _N), at_most(1, _N)),
        [{_N: _N - 1, _K: _K - j} for j in (0, 1)],
    )
    earlier = [
        (c, substitute(own - value, at), here.use(induction.at(at)))
        for c, at in zip((power(q, _K), ONE), lower, strict=True)
    ]
    step = own - total(c * substitute(own, at) for (c, *_), at in zip(earlier, lower, strict=True))
    rest = own - value - step - total(c * zero for c, zero, _ in earlier)
    links = [*earlier, (ONE, step, here.conclude(equal(step, 0), unfolded)), (ONE, rest, vanishing(here, q, rest))]
    lemmas = [edge(context.assuming(less(part.parts[0], 0)), part) for part in parts]
    lemmas += [here.ring(own - value, links), context.assuming(at_most(0, _K, _N, 0)).prove(induction.goal)]
    return Equation(own, value, induction.finish(induction.context.conclude(induction.goal, *lemmas)))


def as_factorials(context: Context, atom: Atom) -> Equation | None:
    """For a Gaussian binomial, if the reciprocals with its q are in use."""
    if atom.operation != "call" or not isinstance(function := atom.label, Function) or function.name != Q_BINOMIAL:
        return None
    n, k, q = atom.parts
    if _function(q) not in context.theory.definitions or not context.entails(nonnegative(n)):
        return None
    return context.search.once(("gaussian", q), lambda: _gaussian(context, function, q)).at(context, {_N: n, _K: k})
