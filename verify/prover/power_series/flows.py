"""Identities in which D acts on the series Gen(x, t).

For x -> xy, y -> xy, the series X = Gen(x, t) has the slope X Y, and that is also D(X) = xy (X_x + X_y). So X_y, and
each higher derivative by y, can be written with those by x alone. In a power of D they then all cancel.
"""

from functools import partial

from verify.kernel.arithmetic import inverse
from verify.kernel.calculus import derivative
from verify.kernel.logic import Theorem
from verify.kernel.terms import Atom, Term
from verify.prover.power_series.equations import Equation, by_algebra, chained, inside, is_plainly_zero, put, unchanged
from verify.prover.power_series.grammars import Derivation, Flow, as_gen
from verify.prover.power_series.normal import normal
from verify.prover.tactics.algebra import linear_in
from verify.prover.tactics.context import Context


def _partials(atom: Atom) -> tuple[Atom, list[Atom]]:
    """What stands under the derivatives, and their letters."""
    if atom.operation != "derivative":
        return atom, []
    whole, letters = _partials(atom.parts[1].atoms[0])
    return whole, [atom.parts[0].atoms[0], *letters]


def along_the_flow(context: Context, t: Atom, term: Term) -> Theorem | None:
    """For a term in normal form that has derivatives of such a series by all the letters with a rule."""
    for atom in (atom for atom in term.atoms if atom.operation == "derivative"):
        found = as_gen(context, whole := _partials(atom)[0])
        letters = list(found[0].shares) if found else []
        if found and letters and all(derivative(x, whole) in term.atoms for x in letters):
            step = _without(context, found[0], t, letters[-1], term)
            return by_algebra(context, term, [step.times()]) if is_plainly_zero(context, step.right) else None
    return None


def _without(context: Context, d: Derivation, t: Atom, y: Atom, term: Term) -> Equation:
    """With no derivative by y of a series that the derivation generates."""

    def value(atom: Atom) -> Equation:
        whole, letters = _partials(atom)
        if y not in letters or (found := as_gen(context, whole)) is None or found[:2] != (d, t):
            return unchanged(atom)
        letters.remove(y)
        if letters:
            lower = _derived(whole, letters[1:])
            step = inside(context, partial(derivative, letters[0]), _without(context, d, t, y, derivative(y, lower)))
            return chained(context, step, _without(context, d, t, y, step.right))
        own = Flow(context, d, t).flows(found[2])
        slope = normal(context, own.left)
        rule, rest = linear_in(own.right, atom) or (atom, atom)
        solved = (slope.right - rest) * inverse(rule)
        links = slope.times(inverse(rule)), own.times(-inverse(rule))
        return Equation(atom, solved, by_algebra(context, atom - solved, links))

    steps = (context.search.once(("without", context.facts, y, atom), partial(value, atom)) for atom in term.atoms)
    return put(context, term, steps)


def _derived(term: Term, letters: list[Atom]) -> Term:
    return derivative(letters[0], _derived(term, letters[1:])) if letters else term
