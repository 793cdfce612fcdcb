"""Shows that a term is a power series in a letter, has at most a pole there, or admits a substitution.

Such terms form a ring, so the kernel's `homomorphism` takes a term apart. A call is followed by induction: D^n(x) is a
polynomial in y because x is, and because D keeps that so.
"""

from collections.abc import Callable
from functools import partial

from verify.kernel import series
from verify.kernel.arithmetic import call, ends
from verify.kernel.calculus import admits, outward, regular
from verify.kernel.conditions import TRUE, as_condition, both, negation
from verify.kernel.logic import Theorem
from verify.kernel.terms import ZERO, Atom, Condition, Function, Sort, Term, number, substitute, subterms, total
from verify.prover.induction.recurrences import height_of
from verify.prover.power_series.ascending import ascending, put_to_zero
from verify.prover.power_series.closed_forms import at_origin, letter_of_known
from verify.prover.power_series.equations import Equation, carried, chained, part_of
from verify.prover.power_series.expansion import exponents, regular_by_atoms, regular_by_cancelling, without_poles
from verify.prover.power_series.inheritance import as_generated, as_solutions, is_of_exponentials
from verify.prover.power_series.normal import first_of, known_as, narrowed, new_letter, normal, settled
from verify.prover.power_series.transforms import Sourced
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import integers_of
from verify.prover.tactics.connectives import Induction
from verify.prover.tactics.context import Context, GaveUp, Unproved
from verify.prover.tactics.signs import lower_bound

Quality = Callable[[Term], Condition]


def is_regular(context: Context, goal: Condition) -> Theorem | None:
    if goal.operation != "regular":
        return None
    t, term = goal.parts[0].atoms[0], goal.parts[1]
    if not (turned := ascending(context, [t], term)).is_trivial:
        return carried(context, lambda f: regular(t, f), turned)
    try:
        return _regular_atom(context, goal, t, term) or regular_by_atoms(context, t, term)
    except GaveUp:
        return first_of(partial(method, context, t, term) for method in (regular_by_cancelling, _regular_radicand))


def _regular_radicand(context: Context, x: Atom, term: Term) -> Theorem | None:
    """The sign of a root is known only if what stands under it has no pole in any letter, not even an inner one."""
    for t in outward(term, x)[-1:]:
        if is_of_exponentials(t, term) and (at_origin(context, term).constant or 0) > 0:
            return carried(context, partial(regular, x), as_solutions(context, t, term))
    return None


def _regular_atom(context: Context, goal: Condition, t: Atom, term: Term) -> Theorem | None:
    if (known := known_as(context, term)) and known.regular and known.t is t:
        return known.regular(context)
    match term:
        case Atom("series"):
            n = context.fresh("n", term)
            if context.attempt(series.grows(t, n, term.at(n))):
                return part_of(context, goal, infer.growing_series(t, ZERO, n, term.at(n)))
            each = infer.coefficient_of_series(t, ZERO, n, term.at(n))
            return context.conclude(goal, context.use(each), context.prove(series.each(n, regular(t, term.at(n)))))
        case Atom("antiderivative", (x, inner)) if x is t:
            return part_of(context, goal, infer.integrate(t, ZERO, inner))
        case Atom("substituted", (inner, level, *pairs)) if outward(t, level):
            return context.use(infer.outer_regular(t, inner, level, *pairs))
        case Atom("substituted"):
            return context.use(infer.law("no pole at zero", t, term))
        case Atom("solution"):
            data = (regular(t, part) for part in term.parts[2:])
            return context.conclude(goal, context.use(infer.solves(term)), context.prove(both(*data)))
        case Atom("call"):
            return by_recursion(context, lambda f: regular(t, f), term)
    return None


def is_admitted(context: Context, goal: Condition) -> Theorem | None:
    if goal.operation != "admits":
        return None
    term, substitution = goal.parts[0], goal.parts[1:]

    def quality(f: Term) -> Condition:
        return admits(f, *substitution)

    if not (turned := ascending(context, put_to_zero(substitution), term)).is_trivial:
        return carried(context, quality, turned)
    try:
        match term:
            case Atom("call"):
                return by_recursion(context, quality, term)
            case Atom("series") if outward(term, substitution[0]):
                n = context.fresh("n", goal)
                return part_of(
                    context, goal, infer.substitute_in_series(outward(term)[-1], n, term.at(n), *substitution)
                )
        return part_of(context, goal, infer.homomorphism(term, *substitution))
    except GaveUp:
        if not (plain := normal(context, term)).is_trivial:
            return carried(context, quality, plain)
        if (other := _for_substitution(context, term, *substitution)) is None or other.is_trivial:
            raise
        return carried(context, quality, other)


def _for_substitution(context: Context, term: Term, *substitution: Term) -> Equation | None:
    """Another form of an integral, a solution or an earlier substitution, if no rule takes this one into it."""
    if not isinstance(term, Atom) or term.operation not in ("antiderivative", "solution", "substituted"):
        return None
    if admits(term, *substitution) not in infer.homomorphism(term, *substitution).hypotheses:
        return None
    if isinstance(t := letter_of_known(context, term), Atom):
        return as_generated(context, t, term) if outward(t, substitution[0]) else None
    if len(indices := integers_of(term)) != 1:
        return None
    return Sourced.of(context, new_letter(term, *substitution), indices[0], term).equation.at(context, {})


def has_pole_at_most(context: Context, goal: Condition) -> Theorem | None:
    match goal:
        case Atom("not", (Atom("all", (_, Atom("not", (Atom("regular", (Atom() as t, _)),)))) as universal,)):
            term = negation(universal.at(ZERO)).parts[1:]
            if not term or context.attempt(regular(t, term[0])):
                options = [ZERO]
            else:
                plain = settled(context, ascending(context, [t], term[0]))
                tamed = chained(context, plain, without_poles(context, t, plain.right))
                options = sorted((-e for e in exponents(t, tamed.right)), key=lambda e: -(e.whole or 0))
                options += [total(options), *(number(2**j) for j in range(3))]
            for pole in options:
                if (shown := context.attempt(negation(universal.at(pole)))) is not None:
                    return context.conclude(goal, shown, infer.specialize(universal, [pole]))
            raise Unproved(goal)
    return None


def _unfolded(context: Context, quality: Quality, atom: Atom, function: Function) -> Theorem:
    definition = context.theory.definitions[function]
    body = substitute(definition.body, dict(zip(definition.parameters, atom.parts, strict=True)))
    theorem = context.use(infer.unfold(context.theory, function, atom.parts))
    return carried(context, quality, Equation(atom, body, theorem))


def by_recursion(context: Context, quality: Quality, atom: Atom) -> Theorem:
    """The integers that the recursion moves are made variables, and the other arguments stay as they are."""
    function = atom.label
    assert isinstance(function, Function)
    definition = context.theory.definitions[function]
    inner = [each for each in subterms(definition.body) if each.label == function]
    if not inner:
        return _unfolded(context, quality, atom, function)
    pairs = list(zip(definition.parameters, atom.parts, strict=True))
    moved = {old: new for at, (old, new) in enumerate(pairs) if any(each.parts[at] != old for each in inner)}
    if any(old.sort is not Sort.INTEGER for old in moved):
        raise Unproved(quality(atom))
    general = call(function, *(old if old in moved else new for old, new in pairs))
    domain = as_condition(substitute(_domain(context, atom, function), {a: b for a, b in pairs if a not in moved}))
    fixed = [new for old, new in pairs if old not in moved]
    here = narrowed(context, *fixed, quality(general)).assuming(domain)
    if any(not each.variables.isdisjoint(moved) for each in fixed):
        raise Unproved(quality(atom))

    def find() -> Theorem:
        height = height_of(here, general, function)
        low = min(0, lower_bound(here, height) or 0)
        induction = Induction.start(here, quality(general), list(moved), height - low)

        def earlier(inside: Context, goal: Condition) -> Theorem | None:
            for each in (part for part in subterms(goal) if part.label == function):
                values = {old: new for (old, _), new in zip(pairs, each.parts, strict=True) if old in moved}
                if goal is substitute(quality(general), values):
                    return inside.use(induction.at(values))
            return None

        return induction.finish(_unfolded(induction.trying(earlier), quality, general, function))

    lemma = context.search.once(("by recursion", here.facts, quality(general)), find)
    return context.use(infer.instance(lemma, list(moved.items())))


def _domain(context: Context, atom: Atom, function: Function) -> Condition:
    """Conditions on the parameters that hold at the call and at those that it makes, and under which it ends."""
    definition = context.theory.definitions[function]
    if definition.needs is TRUE:
        return TRUE
    context.prove(ends(function, *atom.parts))
    values = dict(zip(definition.parameters, atom.parts, strict=True))
    lemmas: list[Theorem] = context.search.once(("domains", function), list)
    for domain in (both(*lemma.hypotheses) for lemma in lemmas):
        if context.entails(as_condition(substitute(domain, values))):
            return domain
    raise Unproved(ends(function, *atom.parts))
