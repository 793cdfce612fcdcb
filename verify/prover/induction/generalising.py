"""Claims that must be made more general before induction can prove them.

With F(n, y) = y F(n - 1, y + 1), a claim about F(n, y) at the letter y needs itself at y + 1. So the letter is first
made a variable, and the earlier cases are those that the definition calls.
"""

from verify.kernel.conditions import is_zero
from verify.kernel.logic import Theorem
from verify.kernel.terms import ZERO, Atom, Function, Sort, Term, mapped, substitute, subterms, variable
from verify.prover.induction import recurrences
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import integers_of, replacing
from verify.prover.tactics.connectives import Induction
from verify.prover.tactics.context import Context, GaveUp, Line
from verify.prover.tactics.rewriting import away_from_edges, by_theorem, conditions_of, substituting
from verify.prover.tactics.signs import lower_bound
from verify.prover.tactics.values import NoValue, Values

_OPERATORS = ("derivative", "coefficient", "substituted", "antiderivative", "series", "regular", "admits")


def along_recursion(context: Context, term: Term) -> Theorem | None:
    if any(atom.operation in _OPERATORS for atom in subterms(term)):
        return None
    for atom, function in recurrences.calls(term.atoms):
        arguments = [part for part in atom.parts if isinstance(part, Atom) and part.operation in ("variable", "letter")]
        if len(set(arguments)) == len(atom.parts) and _moves_arguments(context, function):
            general = {
                x: context.fresh(str(x.label), term, sort=Sort.FORMULA) for x in arguments if x.operation == "letter"
            }
            try:
                theorem = _by_unfolding(context, replacing(term, general), replacing(atom, general).atoms[0], function)
            except GaveUp:
                continue
            return infer.instance(theorem, [(variable, x) for x, variable in general.items()])
    return None


def _moves_arguments(context: Context, function: Function) -> bool:
    definition = context.theory.definitions[function]
    inner = (atom for atom in subterms(definition.body) if atom.label == function)
    return any(
        (new - old).whole is None
        for atom in inner
        for new, old in zip(atom.parts, definition.parameters, strict=True)
        if old.sort <= Sort.FORMULA
    )


def _by_unfolding(context: Context, term: Term, atom: Atom, function: Function) -> Theorem:
    height, variables = recurrences.height_of(context, atom, function), [part.atoms[0] for part in atom.parts]
    branch = next((each for each in recurrences.possible(context, atom, function) if each.recurs), None)
    if branch is None or (low := lower_bound(context, height)) is None:
        raise GaveUp("the recursion has no first case in range")
    induction = Induction.start(context, is_zero(term), variables, height - low)
    rewrites = [recurrences.unfolded(context, atom, function, branch)]
    for inner in (each for each in rewrites[0].equation.atoms if each.label == function and each is not atom):
        values = dict(zip(variables, inner.parts, strict=True))
        if (case := substitute(term, values)) == ZERO or inner not in case.atoms:
            raise GaveUp("an earlier case says nothing of its call")
        rewrites.append(by_theorem(inner, induction.at(values), *induction.conditions(values)))
    step = away_from_edges(
        induction.context,
        conditions_of(rewrites),
        lambda here: substituting(here, term, rewrites),
        lambda edge: edge.prove(is_zero(term)),
    )
    line: Line = [
        "Induction on ",
        height,
        ", along the recursion of ",
        atom,
        ", for all values of the other arguments.",
    ]
    return context.search.noted(induction.finish(step), line)


def over_offsets(context: Context, term: Term) -> Theorem | None:
    """A sum with (a k + b)^n in it may be the same for every b, as an n-th difference is. That is easier to prove."""
    w = context.fresh("w", term)

    def moved(atom: Atom, index: Term | None = None) -> Term:
        match atom:
            case Atom("sum", (k, body, *ends)):
                return atom.remade([k, mapped(body, lambda part: moved(part, k)), *ends])
            case Atom("power", (base, exponent)) if isinstance(index, Atom) and index not in exponent.variables:
                return atom.remade([substitute(base, {index: index - w}), exponent])
        return atom

    general, values = mapped(term, moved), Values(context.theory)
    if general == term or variable("w") in term.variables:
        return None
    try:
        if any(values.of(general, at) for at in values.points(context.known, integers_of(general, *context.known), 12)):
            return None
    except NoValue:
        return None
    return infer.instance(context.prove(is_zero(general)), [(w, ZERO)])
