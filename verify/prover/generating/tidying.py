"""Brings the weight in a sum over a family to the form that the sources read.

A filter, as in `sum(t^n / n! for n in 0..inf for p in permutations(n) if snake(p))`, holds the factor t^n / n!, which
belongs outside the sum over p. And a word that is made from another, as a lattice path is, asks at each entry whether
the position is in range, which the range of the sum around it settles.
"""

from collections.abc import Callable
from functools import partial

from verify.kernel import laws
from verify.kernel.conditions import as_condition, both, choice, conjuncts, equal, negation
from verify.kernel.logic import Theorem
from verify.kernel.terms import ZERO, Atom, Condition, Sort, Term, separated, subterms
from verify.prover.generating import block_ends
from verify.prover.insertion.pieces import Simplifier
from verify.prover.insertion.runs import free_atoms, replaced
from verify.prover.power_series.equations import Equation, chained, chosen, unchanged
from verify.prover.power_series.normal import Rewrite
from verify.prover.tactics import infer
from verify.prover.tactics.connectives import apply, for_each, is_arithmetic
from verify.prover.tactics.context import Context


def under(context: Context, atom: Atom, change: Simplifier) -> Equation | None:
    """For a binder, with the change made to its body throughout its scope."""
    index = context.fresh("p" if atom.operation == "over" else "k", atom, sort=atom.parts[0].sort)
    label = None if atom.label is None else str(atom.label)
    scope, body = laws.scope(atom.operation, label, index, atom.parts[2:]), atom.at(index)
    if atom.operation == "all":
        each = _guarded(context, as_condition(body), change)
    else:
        each = change(context.assuming(scope), body)
    if each.is_trivial:
        return None
    rule = infer.termwise(atom.operation, label, index, body, each.right, atom.parts[2:])
    shown = context.assuming(scope).conclude(equal(body, each.right), each.theorem)
    return Equation(
        atom,
        atom.remade([index, each.right, *atom.parts[2:]]),
        apply(context, rule, for_each(context, index, scope, shown)),
    )


def _guarded(context: Context, body: Condition, change: Simplifier) -> Equation:
    """The body of a quantifier matters only within the range that it starts with."""
    parts = conjuncts(negation(body))
    guards = [part for part in parts if _is_of_positions(part)]
    rest = change(context.assuming(*guards), both(*(part for part in parts if part not in guards)))
    return unchanged(ZERO) if rest.is_trivial else Equation(body, negation(both(*guards, rest.right)), rest.theorem)


def _at_outermost(context: Context, term: Term, change: Callable[[Atom], Equation | None]) -> Equation:
    found: list[Equation] = []
    for atom in reversed(free_atoms(term)):
        if not any(atom in subterms(each.left) for each in found) and (step := change(atom)) is not None:
            found.append(step)
    return replaced(context, term, found)


def everywhere(context: Context, term: Term, change: Rewrite, operation: str) -> Equation:
    """With the change made to the outermost atoms of that operation, under binders too."""

    def changed(atom: Atom) -> Equation | None:
        if atom.operation == operation:
            return change(context, atom)
        inner = (each for each in subterms(*atom.parts) if each.operation == operation)
        if atom.operation in ("sum", "series", "summable", "all") and any(
            atom.parts[0] in each.variables for each in inner
        ):
            return under(context, atom, partial(everywhere, change=change, operation=operation))
        return None

    return _at_outermost(context, term, changed)


def _is_of_positions(test: Term) -> bool:
    return is_arithmetic(test) and all(each.sort is Sort.INTEGER for each in test.variables)


def _is_padding(atom: Atom) -> bool:
    if atom.operation != "if" or atom.parts[2] != ZERO or not _is_of_positions(atom.parts[0]):
        return False
    return len(conjuncts(atom.parts[0])) == 2 and any(each.operation == "entry" for each in subterms(atom.parts[1]))


def _unpadded(context: Context, term: Term) -> Equation:
    def changed(atom: Atom) -> Equation | None:
        if _is_padding(atom) and (taken := context.decide(as_condition(atom.parts[0]))) is not None:
            value = atom.parts[1 if taken else 2]
            return Equation(atom, value, context.conclude(equal(atom, value)))
        if atom.operation in ("sum", "product", "all") and any(map(_is_padding, subterms(atom))):
            return under(context, atom, _unpadded)
        return None

    return _at_outermost(context, term, changed)


def _factors_out(context: Context, term: Term, member: Atom) -> Equation:
    steps = []
    for atom in (atom for atom in term.atoms if atom.operation == "if" and ZERO in atom.parts[1:]):
        test, then, otherwise = atom.parts
        test = as_condition(test) if otherwise == ZERO else negation(test)
        parts = list(separated(then + otherwise, lambda each: member in each.variables))
        if len(parts) == 1 and (factor := parts[0][0]).letters and factor.variables:
            value = factor * choice(test, parts[0][1], ZERO)
            theorem = context.cases(test, *[lambda here, zero=atom - value: chosen(here, zero).theorem] * 2)
            steps.append(Equation(atom, value, theorem))
    return replaced(context, term, steps)


def _tidy_weight(context: Context, weight: Term, name: str, in_series: bool) -> Equation:
    plain = _unpadded(context, weight)
    if len(members := [each for each in plain.right.variables if each.sort is Sort.SEQUENCE]) != 1:
        return plain
    if name in block_ends.FAMILIES:
        plain = chained(context, plain, block_ends.with_named_ends(context, name, members[0], plain.right))
    return chained(context, plain, _factors_out(context, plain.right, members[0])) if in_series else plain


def _is_untidy(whole: Atom, in_series: bool) -> bool:
    weight = whole.parts[1]
    if in_series and any(atom.operation == "if" and atom.letters for atom in weight.atoms):
        return True
    blocks = whole.label in block_ends.FAMILIES
    return any(_is_padding(atom) or (blocks and atom.operation == "least") for atom in subterms(weight))


def with_tidy_weights(context: Context, goal: Condition) -> Theorem | None:
    atoms = subterms(goal) if goal.operation in ("zero", "summable", "regular") else []
    in_series = any(atom.operation in ("series", "summable") for atom in atoms)
    if not any(atom.operation == "over" and _is_untidy(atom, in_series) for atom in atoms):
        return None

    def tidy(here: Context, atom: Atom) -> Equation | None:
        return under(here, atom, partial(_tidy_weight, name=str(atom.label), in_series=in_series))

    step = everywhere(context, goal, tidy, "over")
    return None if step.is_trivial else context.conclude(goal, step.theorem, context.prove(as_condition(step.right)))
