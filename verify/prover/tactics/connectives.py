"""Tactics for `and`, `or`, `implies` and quantifiers, for changes of variable, and for induction in general."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

from verify.kernel import laws, logic
from verify.kernel.conditions import as_condition, at_most, both, conjuncts, equal, for_all, implies, negation
from verify.kernel.logic import Theorem
from verify.kernel.terms import Atom, Condition, Sort, Term, substitute, subterms
from verify.prover.tactics import infer
from verify.prover.tactics.context import Context, GaveUp, Tactic, Unproved

Prover = Callable[[Context], Theorem]
_ARITHMETIC = ("variable", "floor", "zero", "nonnegative", "and", "not", "if", "entry")


def is_arithmetic(term: Term) -> bool:
    """Whether z3 sees all that there is in the term."""
    atoms = subterms(term)
    linear = all(len(m) <= 1 and all(e == 1 for _, e in m) for atom in atoms for p in atom.parts for m in p.monomials)
    return linear and all(atom.operation in _ARITHMETIC and atom.sort is not Sort.FORMULA for atom in atoms)


def split_goal(context: Context, goal: Condition) -> Theorem | None:
    match goal:
        case Atom("and", parts):
            return context.conclude(goal, *(context.prove(as_condition(part)) for part in parts))
        case Atom("all", (bound, _)):
            index = context.fresh("k", goal, sort=bound.sort)
            return infer.generalize(index, context.prove(as_condition(goal.at(index))), ())
        case Atom("not", (Atom("and", parts),)) if parts:
            return _one_of(context, goal, [negation(part) for part in parts])
    return None


def under_quantifiers(witness: Tactic, context: Context, goal: Condition) -> Theorem | None:
    """For a goal that linear arithmetic shows once its variables are freed, as that an index is in its range.

    Where it asks that something exists, the witness is tried.
    """
    return _freed(context, goal, witness) if goal.operation == "all" else None


def _freed(context: Context, goal: Condition, witness: Tactic) -> Theorem | None:
    if not goal.depth:
        return context.conclude(goal) if context.entails(goal) else None
    match goal:
        case Atom("all", (bound, _)):
            index = context.fresh("k", goal, sort=bound.sort)
            theorem = _freed(context, as_condition(goal.at(index)), witness)
            return None if theorem is None else infer.generalize(index, theorem, ())
        case Atom("and", parts):
            found = list(takewhile(bool, (_freed(context, as_condition(part), witness) for part in parts)))
            return context.conclude(goal, *filter(None, found)) if len(found) == len(parts) else None
        case Atom("not", (Atom("all"),)) if (theorem := witness(context, goal)) is not None:
            return theorem
        case Atom("not", (Atom("and", parts),)):
            for part in (part for part in parts if negation(part).operation in ("all", "and")):
                inner = context.assuming(*(other for other in parts if other is not part))
                if (theorem := _freed(inner, negation(part), witness)) is not None:
                    return context.conclude(goal, theorem)
    return context.conclude(goal) if goal.operation == "not" and context.entails(goal) else None


def _one_of(context: Context, goal: Condition, options: list[Condition]) -> Theorem:
    """Assume that all the options fail but one, and prove that one."""
    open_options = [option for option in options if context.allows(option)]
    hard = [option for option in open_options if not is_arithmetic(option)] or open_options
    first: GaveUp = Unproved(goal)
    for at, option in enumerate(sorted(hard, key=lambda each: each.operation == "not")):
        inner = context.assuming(*(negation(other) for other in options if other is not option))
        try:
            return context.conclude(goal, inner.prove(option))
        except GaveUp as reason:
            first = first if at else reason
    raise first


def obligations(
    condition: Condition, guards: tuple[Condition, ...] = ()
) -> Iterator[tuple[tuple[Condition, ...], Atom]]:
    """The parts that a condition asks for, each with the guards under which it does. Bound variables are freed."""
    match condition:
        case Atom("and", parts):
            for part in parts:
                yield from obligations(as_condition(part), guards)
        case Atom("all", (_, body)):
            yield from obligations(as_condition(body), guards)
        case Atom("not", (Atom("and", parts),)):
            for part in parts:
                others = (as_condition(other) for other in parts if other is not part)
                yield from obligations(negation(part), (*guards, *others))
        case _:
            yield guards, condition


def changing(
    context: Context,
    goal: Condition,
    old: Atom,
    new: Term,
    back: Mapping[Atom, Term] | None = None,
    prove: Callable[[Context, Condition], Theorem] = Context.prove,
) -> Theorem:
    """The goal, from the same with `new` for a variable.

    `back` gives the new variables, as floor(n / 2) does for m in n = 2m + 1. The context must then show old = new.
    """
    kept = (fact for fact in context.known if fact not in context.inductions)
    moved = {fact: as_condition(substitute(fact, {old: new})) for fact in kept}
    inner = context.only(moved.values())
    theorem = infer.instance(prove(inner, as_condition(substitute(goal, {old: new}))), list((back or {}).items()))
    value = substitute(new, back or {})
    facts = [fact for fact in moved if old in fact.variables and not is_arithmetic(fact)]
    theorem = infer.discharge(context.known, theorem, [infer.replace(old, fact, old, value) for fact in facts])
    if goal.operation != "zero":
        return context.conclude(goal, theorem, infer.replace(old, goal, old, value))
    before, after = goal.parts[0], substitute(goal.parts[0], {old: value})
    return context.ring(before, [(1, after, theorem), (1, before - after, infer.replace(old, before, old, value))])


def termwise(context: Context, atom: Atom, index: Atom, body: Term, prove: Prover | None = None) -> Theorem:
    """That the binder equals the same with another body, which is in terms of the fresh `index`."""
    label, rest, old = None if atom.label is None else str(atom.label), atom.parts[2:], atom.at(index)
    scope = laws.scope(atom.operation, label, index, rest)
    inner = context.assuming(scope)
    each = for_each(context, index, scope, prove(inner) if prove else inner.prove(equal(old, body)))
    return apply(context, infer.termwise(atom.operation, label, index, old, body, rest), each)


def for_each(context: Context, index: Atom, scope: Condition, theorem: Theorem) -> Theorem:
    """From a theorem that may assume the scope, the same for every value of the index within it."""
    general = infer.generalize(index, theorem, [scope])
    assert general.conclusion is for_all(index, implies(scope, theorem.conclusion))
    return general


def apply(context: Context, theorem: Theorem, *lemmas: Theorem) -> Theorem:
    """As `Context.use`, with lemmas that give some of the hypotheses."""
    given = {part for lemma in lemmas for part in conjuncts(lemma.conclusion)}
    others = [context.prove(each) for each in sorted(theorem.hypotheses - given) if not context.entails(each, lemmas)]
    return infer.discharge(context.known, theorem, [*lemmas, *others])


@dataclass(frozen=True)
class Induction:
    """An induction that is under way. `context` has its hypothesis among the known conditions."""

    context: Context
    goal: Condition
    variables: tuple[Atom, ...]
    measure: Term
    guards: tuple[Condition, ...]
    hypothesis: Condition

    @staticmethod
    def start(context: Context, goal: Condition, variables: Sequence[Atom], measure: Term) -> "Induction":
        """The variables are those that may differ in an earlier case. Older hypotheses about them are given up."""
        stale = [fact for fact in context.inductions if not fact.variables.isdisjoint(variables)]
        known = tuple(fact for fact in context.known if fact not in stale)
        guards = tuple(fact for fact in known if not fact.variables.isdisjoint(variables))
        claim = implies(both(*guards), goal)
        used = tuple(each for each in variables if each in claim.variables or each in measure.variables)
        hypothesis = logic.earlier(claim, used, measure)
        inductions = (*(fact for fact in context.inductions if fact not in stale), hypothesis)
        inner = Context(
            context.search, (*known, hypothesis), () if stale else context.local, inductions, context.depth + 1
        )
        return Induction(inner, goal, used, measure, guards, hypothesis)

    def conditions(self, values: Mapping[Atom, Term]) -> Sequence[Condition]:
        """Under which these values are an earlier case."""
        lower = at_most(0, substitute(self.measure, values), self.measure - 1)
        return conjuncts(both(lower, *(substitute(guard, values) for guard in self.guards)))

    def at(self, values: Mapping[Atom, Term]) -> Theorem:
        """The goal at these values, with `conditions` and the induction hypothesis as its hypotheses."""
        special = infer.specialize(self.hypothesis, [values.get(each, each) for each in self.variables])
        known = [self.hypothesis, *self.conditions(values)]
        return infer.follows(known, substitute(self.goal, values), [special])

    def trying(self, tactic: Callable[[Context, Condition], Theorem | None]) -> Context:
        return replace(self.context, local=(tactic, *self.context.local))

    def finish(self, step: Theorem) -> Theorem:
        return infer.induct(self.guards, self.variables, self.measure, step)
