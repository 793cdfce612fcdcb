"""One search for a contradiction, in which instances of facts and relations between sums take turns."""

from collections.abc import Iterator, Sequence
from functools import partial

from verify.kernel.conditions import both, negation
from verify.kernel.logic import Theorem
from verify.kernel.terms import Condition, subterms
from verify.prover.counting.facts import Expansion, Facts
from verify.prover.counting.matching import General
from verify.prover.counting.regions import Regions
from verify.prover.counting.relevance import ROOT, unknowns
from verify.prover.tactics import infer
from verify.prover.tactics.context import Context, Line
from verify.prover.tactics.infer import Step

MOST_CASES = 30


class Attempt:
    """A search for a contradiction between what is known and the denial of the goal."""

    def __init__(
        self,
        context: Context,
        goal: Condition,
        expansions: Sequence[Expansion],
        lemmas: Sequence[Theorem] = (),
        level: int = 0,
    ) -> None:
        self.context, self.goal = context, goal
        self.facts = facts = Facts(context.assuming(negation(goal)), expansions)
        self.compares_sums = True
        self._cases, self._own = 0, set(subterms(goal, *(lemma.conclusion for lemma in lemmas)))
        self.regions = Regions(facts)
        for fact in context.known:
            facts.add(ROOT, 0, fact, None)
        for atom in unknowns(goal):
            facts.watch(ROOT, 0, atom)
        for lemma in lemmas:
            facts.later(ROOT, level, partial(facts.use, ROOT, level, lemma))

    def assume(self, premise: Theorem) -> None:
        """A premise is taken at once with the claim's own variables for those of the same names."""
        if any(atom.operation == "ends" for atom in subterms(premise.conclusion)):
            return
        if not premise.conclusion.depth and self.context.only(premise.hypotheses).entails(premise.conclusion):
            return
        variables = tuple(sorted(premise.statement.variables))
        own = frozenset().union(*(fact.variables for fact in self.facts.context.known))
        body = both(premise.conclusion, *(each for each in premise.hypotheses if each.operation != "all"))
        general = General(
            variables, body, lambda values: infer.instance(premise, list(zip(variables, values, strict=True)))
        )
        self.facts.generally(general)
        objects = frozenset().union(*(each.variables for each in premise.hypotheses if each.operation == "all"))
        if own.issuperset(variables):
            level = 0 if objects.union(self.goal.variables).issuperset(variables) else 2
            self.facts.later(ROOT, level, partial(self.facts.use, ROOT, level, premise))
        for same in (own & objects, *([each] for each in sorted(own & general.loose))):
            if same:
                self.facts.offer(general, frozenset((each, each) for each in same), 0, ROOT)

    def advance(self) -> Theorem | None:
        """Deal with one model. The level goes up when nothing rules a model out, or after many that were."""
        facts, denial = self.facts, negation(self.goal)
        case = facts.settle([denial], [(0, denial), (0, ROOT)], 0)
        if case is None:
            _, prove = facts.refutation(denial, (), 0)
            return prove()
        self._cases += 1
        # A sum that the goal does not hold waits for one level, unless it is another form of some sum.
        ripe = [x for x, level in case.relevant.items() if level < facts.limit or x in self._own or facts.is_derived(x)]
        if self._cases > MOST_CASES * self.compares_sums or not self.regions.learn(case, ripe, case.literals()):
            facts.limit, self._cases = facts.limit + 1, 0
        return None

    def sketch(self, theorem: Theorem) -> Iterator[Line]:
        """The first relations between sums that the proof rests on."""
        lemmas = theorem.arguments[-1] if isinstance(theorem, Step) and theorem.rule == "follows" else ()
        used = {each.conclusion for each in lemmas if isinstance(each, Theorem)} if isinstance(lemmas, list) else set()
        for relation in [each for each in self.regions.found if each in used][:2]:
            yield ["Position by position,", relation]

    def up_to(self, level: int) -> Theorem | None:
        while self.facts.limit <= level:
            if (theorem := self.advance()) is not None:
                return theorem
        return None
