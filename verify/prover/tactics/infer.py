"""The kernel's rules as the tactics call them: each gives a theorem that records the step which made it.

`infer.law("factorial", n)` is n >= 1 |- n! = n (n - 1)!, and a certificate will hold it as the step
["law", "factorial", n]. A step is checked here too, so that a tactic learns of its mistake at once, but only the
kernel's replay counts.
"""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec

from verify.kernel import insertion, laws, logic, require, series, splitting
from verify.kernel.conditions import conjuncts, negation
from verify.kernel.logic import Sequent, Theorem
from verify.kernel.terms import Atom, Term

Arguments = ParamSpec("Arguments")


class Step(Theorem):
    def __init__(self, sequent: Sequent, rule: str, arguments: tuple[object, ...]) -> None:
        super().__init__(*sequent)
        self.rule, self.arguments = rule, arguments


class Postponed(Theorem):
    """A law for which the kernel has no rule. Tactics try many and keep few, so it is derived only for a certificate.

    `derive` gives a theorem with this conclusion and no other hypotheses. The `arguments` are those that it rests on.
    """

    def __init__(self, sequent: Sequent, derive: Callable[[], Theorem], *arguments: Theorem) -> None:
        super().__init__(*sequent)
        self.derive, self.arguments = derive, arguments


def _recorded(rule: Callable[Arguments, Sequent]) -> Callable[Arguments, Theorem]:
    @wraps(rule)
    def applied(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Theorem:
        assert not keywords, "a certificate holds a rule's arguments by position"
        return Step(rule(*arguments, **keywords), rule.__name__, arguments)

    return applied


follows = _recorded(logic.follows)
discharge = _recorded(logic.discharge)
ring = _recorded(logic.ring)
instance = _recorded(logic.instance)
replace = _recorded(logic.replace)
specialize = _recorded(logic.specialize)
generalize = _recorded(logic.generalize)
induct = _recorded(logic.induct)
unfold = _recorded(logic.Theory.unfold)
terminates = _recorded(logic.Theory.terminates)
ended = _recorded(logic.Theory.ended)
premise = _recorded(logic.Theory.premise)

law = _recorded(laws.law)
termwise = _recorded(laws.termwise)
split_range = _recorded(laws.split_range)
pointwise = _recorded(laws.pointwise)
nonnegative_terms = _recorded(laws.nonnegative_terms)
one_member = _recorded(laws.one_member)
well_ordering = _recorded(laws.well_ordering)
permute = _recorded(laws.permute)
bijection = _recorded(laws.bijection)
next_roots = _recorded(laws.next_roots)

homomorphism = _recorded(series.homomorphism)
chain_rule = _recorded(series.chain_rule)
outer_regular = _recorded(series.outer_regular)
positive_root = _recorded(series.positive_root)
root_at_zero = _recorded(series.root_at_zero)
slope = _recorded(series.slope)
integrate = _recorded(series.integrate)
cauchy = _recorded(series.cauchy)
coefficientwise = _recorded(series.coefficientwise)
compose = _recorded(series.compose)
buermann = _recorded(series.buermann)
solves = _recorded(series.solves)
growing_series = _recorded(series.growing_series)
finite_series = _recorded(series.finite_series)
combine_series = _recorded(series.combine_series)
coefficient_of_series = _recorded(series.coefficient_of_series)
substitute_in_series = _recorded(series.substitute_in_series)

seed = _recorded(insertion.seed)
grow = _recorded(insertion.grow)
least_in_cycle = _recorded(insertion.least_in_cycle)

split = _recorded(splitting.split)


def empty_range(index: Atom, body: Term, low: Term, high: Term, multiply: bool) -> Theorem:
    return law("empty product" if multiply else "empty sum", index, body, low, high)


def cases(condition: Term, yes: Theorem, no: Theorem) -> Theorem:
    require(yes.conclusion is no.conclusion, "the two cases have different conclusions")
    rest = yes.hypotheses.difference(conjuncts(condition)) | no.hypotheses.difference(conjuncts(negation(condition)))
    return Postponed((rest, yes.conclusion), lambda: follows(sorted(rest), yes.conclusion, [yes, no]), yes, no)
