"""Replays a certificate of format 2.

It holds the claim's syntax tree, those of its premises, and a part for each assertion. A part has the derivation's
`choices`, a table of `terms`, the `definitions` that it adds, its `steps`, and the steps that reach the `goals`.

    a term        ["variable", name, sort], [operation, label, part...] or ["+", [number, [[atom, exponent]...]]...]
    a step        [rule, argument...]
    an argument   a term's place, {"step": place}, {"theory": 0}, {"function": [...]}, {"integer": n}, text, or a list

Places point only to earlier entries. Those of steps count from 0, and the term at 0 is `INDEXED_LETTERS`.
"""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from inspect import getmembers, isfunction
from typing import Any

from flint import fmpq

from verify.kernel import Rejected, insertion, laws, logic, require, series, splitting
from verify.kernel.goals import goals
from verify.kernel.logic import Sequent, Theorem, Theory
from verify.kernel.terms import INDEXED_LETTERS, Function, Monomial, Sort, Term, build, polynomial, times, variable
from verify.language.statement import Statement

FORMAT = 2
RULES: dict[str, Callable[..., Sequent]] = {
    name: function
    for owner in (logic, Theory, laws, series, insertion, splitting)
    for name, function in getmembers(owner, isfunction)
    if function.__annotations__.get("return") is Sequent
}


class Replay:
    def __init__(self, theory: Theory) -> None:
        self.theory, self.terms, self.steps = theory, list[Term]([INDEXED_LETTERS]), list[Theorem]()

    def argument(self, data: Any) -> Any:
        if type(data) is int:
            return self.terms[data]
        match data:
            case (None | bool() | str() as plain) | {"integer": int(plain)}:
                return plain
            case {"step": int(place)}:
                return self.steps[place]
            case {"theory": 0}:
                return self.theory
            case {"function": [str(name), parameters, sort, letters]}:
                return Function(name, tuple(map(Sort, parameters)), Sort(sort), tuple(self.argument(letters)))
        return tuple([self.terms[each] if type(each) is int else self.argument(each) for each in data])

    def _monomial(self, powers: Sequence[Sequence[int]]) -> Monomial:
        return reduce(times, [(self.terms[place] ** exponent).ordered[0][0] for place, exponent in powers], ())

    def term(self, entry: Sequence[Any]) -> Term:
        match entry:
            case ["variable", name, sort]:
                return variable(name, sort)
            case ["+", *items]:
                return polynomial((self._monomial(powers), fmpq(str(c))) for c, powers in items)
        name, label, *places = entry
        return build(name, self.argument(label), *(self.terms[place] for place in places))

    def run(self, part: Mapping[str, Any]) -> None:
        for entry in part["terms"]:
            self.terms.append(self.term(entry))
        for definition in part["definitions"]:
            self.theory.define(*self.argument(definition))
        for name, *arguments in part["steps"]:
            try:
                self.steps.append(Theorem(*RULES[name](*self.argument(arguments))))
            except Rejected as reason:
                raise Rejected(f"step {len(self.steps)} ({name}): {reason}") from None


def digest(statement: Statement, premises: Sequence[Statement] = ()) -> str:
    """Of what a certificate shows: that the claim is defined and true throughout its range, if its premises are."""
    return hashlib.sha256(" from ".join(each.digest for each in (statement, *premises)).encode()).hexdigest()


def replay(certificate: Mapping[str, Any]) -> str:
    """The digest of what was shown."""
    statement, premises = Statement.from_json(certificate["tree"]), list[Statement]()
    for premise in certificate["premises"]:
        premises.append(Statement.from_json(premise["tree"], [statement, *premises]))
    require(0 < len(certificate["parts"]) == len(statement.assertions), "there is not one part for each assertion")
    for position, part in enumerate(certificate["parts"]):
        theory, wanted = goals(statement, position, part["choices"], premises)
        (derivation := Replay(theory)).run(part)
        for (hypotheses, conclusion), place in zip(wanted, part["goals"], strict=True):
            theorem = derivation.steps[place]
            require(theorem.conclusion is conclusion, f"part {position + 1} proves something else")
            require(theorem.hypotheses <= set(hypotheses), f"part {position + 1} has a hypothesis left over")
    return digest(statement, premises)
