"""Finds the counts in a weight that tell records, and writes all those of one side in one way.

That no p[j] with j in 1..i exceeds p[i], and that each with j in 1..i-1 is less, have become two counts that are 0.
They are equal, since at each j they have equal terms.
"""

from dataclasses import dataclass, field

from verify.kernel.conditions import as_condition, equal
from verify.kernel.terms import ONE, ZERO, Atom, Sort, Term, number, substitute, subterms
from verify.prover.automata.marks import PLACE
from verify.prover.insertion import pieces
from verify.prover.insertion.membership import about_pairs, lemmas_for
from verify.prover.insertion.runs import Run, free_atoms, replaced, with_atoms
from verify.prover.power_series.equations import Equation
from verify.prover.tactics import infer
from verify.prover.tactics.connectives import apply
from verify.prover.tactics.context import Context, GaveUp
from verify.prover.tactics.infer import pointwise


def _place(context: Context, atom: Atom) -> Term | None:
    """That of the entry with which a count compares each of those in its range."""
    if atom.operation != "sum" or atom.sort is not Sort.INTEGER or atom.depth > 1:
        return None
    run = Run.of(context, atom)
    places = {_position(each) for each in _entries(run.body)}
    return places.difference([run.index]).pop() if len(places) == 2 and run.index in places else None


def _entries(term: Term) -> list[Atom]:
    return [atom for atom in subterms(term) if atom.operation == "entry"]


def _position(entry: Atom) -> Term:
    position = entry.parts[1]
    return position.parts[1] if isinstance(position, Atom) and position.operation == "cell" else position


def is_left(rivals: Atom) -> bool:
    return PLACE in rivals.parts[3].variables


def are_greater(rivals: Atom) -> bool:
    """Whether the entries that are counted are the greater ones, so that the records are maxima."""
    body = rivals.parts[1]
    return with_atoms(body, {each: number(1 + (_position(each) is PLACE)) for each in _entries(body)}) == ZERO


@dataclass
class Rivals:
    found: dict[bool, Atom] = field(default_factory=dict)
    """For the left side or the right, in terms of PLACE."""

    def unified(self, context: Context, weight: Term) -> Equation:
        steps = []
        for atom in free_atoms(weight):
            if atom.operation in pieces.RANGED and atom.depth > 1:
                run = Run.of(context, atom)
                inside = context.assuming(run.scope)
                counts = (self._as_known(inside, each, run.index) for each in free_atoms(run.body))
                if changes := list(filter(None, counts)):
                    steps.append(run.termwise(context, replaced(inside, run.body, changes)))
        return replaced(context, weight, steps)

    def _as_known(self, context: Context, atom: Atom, site: Atom) -> Equation | None:
        if (place := _place(context, atom)) is None or (place - site).whole is None:
            return None
        (own,) = substitute(atom, {site: PLACE - place + site}).atoms
        if is_left(own) == (PLACE in own.parts[2].variables):
            raise GaveUp("an entry is compared with others that do not lie on one side of it")
        if (value := substitute(self.found.setdefault(is_left(own), own), {PLACE: place})) is atom:
            return None
        j = context.fresh("j", atom, value)
        sides = ((ONE, atom), (-ONE, value.atoms[0]))
        rule = pointwise(j, [(c, each.at(j), each.parts[2], each.parts[3]) for c, each in sides], True)
        lemmas = []
        for hypothesis in rule.hypotheses:
            goal = as_condition(hypothesis.at(j))
            facts = *lemmas_for(context, goal), *about_pairs(context, [(j, place)])
            lemmas.append(infer.generalize(j, context.conclude(goal, *facts), ()))
        return Equation(atom, value, context.conclude(equal(atom, value), apply(context, rule, *lemmas)))
