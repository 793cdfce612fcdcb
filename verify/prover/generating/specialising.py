"""A substitution in a recursive sequence of polynomials, or a fixed coefficient of it, is a recursive sequence too.

Let H(n) = x H(n - 1) - (n - 1) H(n - 2). At x = 0 it is the sequence G with G(n) = -(n - 1) G(n - 2), and its
coefficient of x is the sequence C with C(n) = G(n - 1) - (n - 1) C(n - 2). These are definitions like any others, so
induction and generating functions can work on them.
"""

from functools import partial

from verify.kernel.arithmetic import call, inverse, power
from verify.kernel.conditions import at_most, choice, equal
from verify.kernel.logic import Theorem
from verify.kernel.terms import ZERO, Atom, Function, Sort, Term, number, separated, substitute, subterms, variable
from verify.prover.induction import recurrences
from verify.prover.power_series.equations import Equation, chained, chosen, combined, inside, proved, put, unchanged
from verify.prover.power_series.normal import OPERAND, around, first_of, settled
from verify.prover.power_series.sums import each_term
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import replacing
from verify.prover.tactics.connectives import Induction
from verify.prover.tactics.context import SHORT, Context, Line

INDEX, PARAMETER = variable("n.special"), variable("n.defined")
FIRST_INDICES = (0, 1)
OPERATORS = ("substituted", "coefficient", "derivative")


def has_fixed_order(context: Context, atom: Term) -> bool:
    """Whether the atom calls a definition that goes a few steps back in its first argument, and moves no other."""
    if not isinstance(atom, Atom) or atom.operation != "call" or not isinstance(function := atom.label, Function):
        return False
    definition = context.theory.definitions[function]
    atoms, parameters = subterms(definition.body), definition.parameters
    calls = [each.parts for each in atoms if each.label == function]
    return (
        bool(calls)
        and all((parameters[0] - parts[0]).whole and parts[1:] == parameters[1:] for parts in calls)
        and not any(each.operation in (*OPERATORS, "along", "over") for each in atoms)
    )


def _operand(atom: Atom) -> Term:
    return atom.parts[OPERAND[atom.operation]]


def _is_special(context: Context, atom: Term) -> bool:
    """Whether the atom is some operators on such a sequence, and only the index of that varies."""
    if not isinstance(atom, Atom) or atom.operation not in OPERATORS:
        return False
    inner = _operand(atom)
    if any(part.variables or (part.whole or 0) > SHORT for part in atom.parts if part is not inner):
        return False
    if has_fixed_order(context, inner):
        return bool(inner.variables) and not any(each.variables for each in inner.atoms[0].parts[1:])
    return _is_special(context, inner)


def specialised(context: Context, term: Term) -> Equation:
    """With calls of new definitions, also under sums. A derivative alone is left to the rules for recurrences."""

    def step(atom: Atom) -> Equation:
        if not any(each.operation != "derivative" and _is_special(context, each) for each in subterms(atom)):
            return unchanged(atom)
        if atom.operation in ("sum", "series"):
            k = context.fresh("k", atom)
            return each_term(context, atom.operation, k, atom.parts[2:], partial(specialised, term=atom.at(k)))
        return _as_call(context, atom) if _is_special(context, atom) else unchanged(atom)

    return put(context, term, map(step, term.atoms))


def _as_call(context: Context, atom: Atom) -> Equation:
    inner = _operand(atom).atoms[0]
    if inner.operation != "call":
        step = inside(context, around(atom), _as_call(context, inner))
        return chained(context, step, specialised(context, step.right))
    whole = around(atom)(inner.remade([INDEX, *inner.parts[1:]])).atoms[0]
    attempts = (partial(_defined, context.only([at_most(low, INDEX)]), whole, low) for low in FIRST_INDICES)
    general = context.search.once(("specialised", whole), partial(first_of, attempts))
    assert general is not None
    return general.at(context, {INDEX: inner.parts[0]})


def _decided(context: Context, step: Equation) -> Equation:
    while not (made := chosen(context, step.right)).is_trivial:
        step = chained(context, step, made)
    return step


def _with_lower_powers(context: Context, term: Term) -> Equation:
    """The derivative of (x - 1)^n comes as n (x - 1)^n / (x - 1), which shows a pole where there is none."""
    for atom in (atom for atom in term.atoms if atom.operation == "power" and atom.letters and not atom.is_unit):
        (base, e), quotient = atom.parts, atom * inverse(atom.parts[0])
        for weight, monomial in separated(term, quotient.atoms.__contains__):
            if monomial * number(quotient.ordered[0][1]) == quotient:
                part, lower = weight * monomial, weight * inverse(number(quotient.ordered[0][1])) * power(base, e - 1)
                same = proved(
                    context, part, lower if context.entails(at_most(1, e)) else choice(at_most(1, e), lower, ZERO)
                )
                step = combined(context, term, term - same.left + same.right, same.times())
                return chained(context, step, _with_lower_powers(context, step.right))
    return unchanged(term)


def _defined(context: Context, whole: Atom, low: int) -> Equation:
    """From one operator on the sequence at INDEX to the call of a new function."""
    sequence = _operand(whole).atoms[0]
    old = sequence.label
    assert isinstance(old, Function)
    calls = (each for each in subterms(context.theory.definitions[old].body) if each.label == old)
    first = context.theory.definitions[old].parameters[0]
    indices = [INDEX + each.parts[0] - first for each in calls]
    earlier = {around(whole)(sequence.remade([k, *sequence.parts[1:]])).atoms[0]: k for k in indices}

    def recurrence(branch: recurrences.Branch) -> tuple[Term, Equation]:
        rewrite = recurrences.unfolded(context, sequence, old, branch)
        here = context.assuming(test := rewrite.conditions[0])
        step = _decided(here, Equation(sequence, sequence - rewrite.equation, here.use(rewrite.proof(here))))
        step = settled(here, inside(here, around(whole), step))
        step = chained(here, step, _with_lower_powers(here, step.right))
        others = (specialised(here, atom) for atom in step.right.atoms if atom not in earlier)
        return test, chained(here, step, put(here, step.right, others))

    cases = list(map(recurrence, recurrences.possible(context, sequence, old)))
    name, letters = f"{old.name.split('/')[0]}'/{whole.digest[:16]}", tuple(sorted(whole.letters))
    new, body = Function(name, (Sort.INTEGER,), Sort.FORMULA, letters), ZERO
    for at, (test, step) in enumerate(reversed(cases)):
        value = replacing(step.right, {atom: call(new, k) for atom, k in earlier.items()})
        body = choice(test, value, body) if at else value
    context.search.define(new, (PARAMETER,), substitute(choice(at_most(low, INDEX), body, ZERO), {INDEX: PARAMETER}))
    own, guarded = call(new, INDEX), substitute(context.theory.definitions[new].body, {PARAMETER: INDEX})
    unfolded = Equation(own, guarded, infer.unfold(context.theory, new, [INDEX]))
    induction = Induction.start(context, equal(whole, own), [INDEX], INDEX - low)

    def in_case(test: Term, step: Equation) -> Theorem:
        here, present = induction.context.assuming(test), ((a, k) for a, k in earlier.items() if a in step.right.atoms)
        known = (Equation(atom, call(new, k), here.use(induction.at({INDEX: k}))) for atom, k in present)
        return chained(here, step, put(here, step.right, known), _decided(here, unfolded).reversed).theorem

    theorem = induction.finish(induction.context.conclude(induction.goal, *(in_case(*each) for each in cases)))
    line: Line = ["The same operation, made in the recurrence, defines a sequence: ", (whole, own), "."]
    return Equation(whole, own, context.search.noted(theorem, line))
