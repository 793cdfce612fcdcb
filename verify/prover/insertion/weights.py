"""Writes the weight of an object as a product with one factor for each of its sites.

The sites of a tree are its vertices. The weight x^leaves(T), on the trees with no vertex of degree 1, has the factor x
at a leaf, 0 at a vertex of degree 1 and 1 elsewhere. That is shown by induction on m, with each count, product and
filter in the weight taken only as far as the site m.
"""

from dataclasses import dataclass, replace
from functools import cached_property

from verify.kernel.arithmetic import power
from verify.kernel.conditions import at_most, both, conjuncts, equal, indicator, is_zero
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, ZERO, Atom, Term, product, substitute, variable
from verify.prover.insertion.leibniz import after, locally, settled
from verify.prover.insertion.membership import lemmas_for
from verify.prover.insertion.pieces import RANGED
from verify.prover.insertion.runs import Run, free_atoms, replaced, with_atoms
from verify.prover.power_series.equations import Equation, chained, unchanged
from verify.prover.tactics.connectives import Induction
from verify.prover.tactics.context import Context, GaveUp
from verify.prover.tactics.infer import law

SITE = variable("v.site")
NO_PRODUCT = "the weight is no product over the vertices, blocks or entries of an object"


def over_all_sites(context: Context, term: Term, last: Term) -> Equation:
    """With 1..last for the range of a count that leaves out a first or last site, if that would add nothing."""
    steps = []
    for atom in free_atoms(term):
        if atom.operation == "sum" and (atom.parts[2].whole, (last - atom.parts[3]).whole) in ((1, 1), (2, 0), (2, 1)):
            whole = (run := Run.of(context, atom)).between(ONE, last)
            cuts = whole.cut(run.low - 1), run.between(run.low, last).cut(run.high)
            lemmas = [each.theorem for each in (*cuts, *(run.between(a, b).empty() for a, b in _ends(run, last)))]
            lemmas += lemmas_for(context, equal(run.at(ONE), run.at(last)))
            if context.entails(equal(atom, whole.term), lemmas):
                steps.append(Equation(atom, whole.term, context.conclude(equal(atom, whole.term), *lemmas)))
    return replaced(context, term, steps)


def _ends(run: Run, last: Term) -> list[tuple[Term, Term]]:
    return [(run.low, run.high), (run.low, last), (ONE, last)]


@dataclass(frozen=True)
class Weight:
    whole: Term
    last: Term
    """The last site. Those from 1 on have a `factor`, and all the rest is the weight `up_to` 0."""
    kept: Term = ZERO
    """A count that belongs to the site 0, as the degree of the root does."""

    def _runs(self, term: Term) -> list[Atom]:
        ranged = (atom for atom in term.atoms if atom.operation in RANGED and atom is not self.kept)
        return [atom for atom in ranged if atom.parts[2].whole in (0, 1) and atom.parts[3] == self.last]

    def _added(self, statistic: Term, runs: list[Atom]) -> Term:
        own = self._runs(statistic)
        runs += own
        self._left_alone(*(atom for atom in statistic.atoms if atom not in own))
        return with_atoms(statistic, {run: run.at(SITE) for run in own}) - with_atoms(
            statistic, dict.fromkeys(own, ZERO)
        )

    def _left_alone(self, *parts: Term) -> Term:
        """Their factor at each site is 1, so they must hold no count over the sites."""
        if any(self._runs(atom) for part in parts for atom in free_atoms(part) if atom.operation in RANGED):
            raise GaveUp(NO_PRODUCT)
        return ONE

    def _factor(self, term: Term, runs: list[Atom]) -> Term:
        match term:
            case Atom("power", (base, exponent)):
                return power(base, self._added(exponent, runs))
            case Atom("if", (test, then, otherwise)) if otherwise == ZERO:
                parts = conjuncts(test)
                zeros = [part for part in parts if part.operation == "zero" and len(part.parts[0].monomials) == 1]
                self._left_alone(*(part for part in parts if part not in zeros))
                none = both(*(is_zero(self._added(part.parts[0], runs)) for part in zeros))
                return indicator(none) * self._factor(then, runs)
            case Atom("product") if self._runs(term):
                runs.append(term)
                return term.at(SITE)
            case Atom():
                return self._left_alone(term)
        if len(term.monomials) != 1:
            raise GaveUp(NO_PRODUCT)
        return product(power(self._factor(atom, runs), e) for monomial in term.monomials for atom, e in monomial)

    @cached_property
    def _read(self) -> tuple[Term, list[Atom]]:
        runs: list[Atom] = []
        return self._factor(self.whole, runs), sorted(set(runs))

    @property
    def factor(self) -> Term:
        return self._read[0]

    def up_to(self, site: Term) -> Term:
        return with_atoms(self.whole, {run: run.remade([*run.parts[:3], site]) for run in self._read[1]})

    def _extended(self, context: Context) -> Equation:
        """From the weight up to SITE to that up to the site before, times the factor."""
        left, right = self.up_to(SITE), self.up_to(SITE - 1) * self.factor
        cuts = [replace(Run.of(context, run), high=SITE).cut(SITE - 1) for run in self._read[1]]
        step, laws = replaced(context, left, cuts), []
        for atom in (atom for atom in free_atoms(self.whole) if atom.operation == "power" and not atom.is_unit):
            if (added := self._added(atom.parts[1], [])) != ZERO:
                base, before = atom.parts[0], replace(self, whole=atom).up_to(SITE - 1).atoms[0].parts[1]
                theorem = context.use(law("add exponents", base, before, added))
                laws.append(Equation(power(base, before + added), power(base, before) * power(base, added), theorem))
        step = chained(context, step, replaced(context, step.right, laws))
        rest = Equation(left - right, step.right - right, step.theorem)
        return Equation(left, right, after(context, rest, locally))

    def as_product(self, context: Context, start: Term, label: Term) -> Equation:
        """As the start times the product from 1 of the label, which is in terms of SITE."""
        index = context.fresh("k", label, self.whole)
        run = Run(index, substitute(label, {SITE: index}), ONE, SITE, multiply=True)
        difference = self.up_to(SITE) - start * run.term
        if difference == ZERO:
            return unchanged(self.whole)
        induction = Induction.start(context.assuming(at_most(0, SITE, self.last)), is_zero(difference), [SITE], SITE)

        def later(here: Context) -> Theorem:
            earlier = label, substitute(difference, {SITE: SITE - 1}), here.use(induction.at({SITE: SITE - 1}))
            same = self.up_to(SITE - 1), self.factor - label, settled(here, self.factor - label)
            return here.ring(difference, [self._extended(here).times(), same, earlier, run.cut(SITE - 1).times(-start)])

        def first(here: Context) -> Theorem:
            return after(
                here, replaced(here, difference, [Equation(SITE, ZERO, here.conclude(equal(SITE, 0)))]), settled
            )

        theorem = induction.finish(induction.context.cases(at_most(1, SITE), later, first))
        return Equation(self.up_to(SITE), start * run.term, theorem).at(context, {SITE: self.last})
