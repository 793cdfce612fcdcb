"""A growing stock of true facts, among which z3 looks for a contradiction.

To show that p[1] is not p[2], assume that it is. z3 finds values that fit, since it does not look into "no two entries
are equal". Those values rest on that hypothesis and on the terms p[1] and p[2], so the hypothesis is taken at 1 and 2.
Then no values fit, and the facts that z3 names as its reasons are the proof.

Only the atoms on which the values rest lead to further facts. Each fact has a level, which says how far it is from the
goal, and the lower levels are used up first.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import count

from verify.kernel.conditions import as_condition, implies, negation
from verify.kernel.logic import Theorem
from verify.kernel.terms import BINDERS, Atom, Condition, Sort, Term, as_variable, variable
from verify.prover.counting.matching import General, Offer, Shape, Values, shapes
from verify.prover.counting.models import Model, Session
from verify.prover.counting.relevance import ROOT, Relevance, Relevant, unknowns
from verify.prover.tactics import infer
from verify.prover.tactics.context import Context

Expansion = Callable[["Facts", Atom, int], None]
"""Adds or schedules what is known about an atom, when it is first relevant."""


@dataclass(frozen=True)
class Witness:
    """The hypothesis that if `universal` fails anywhere, it fails at `variable`. It costs nothing to assume."""

    variable: Atom
    universal: Atom
    serial: int


@dataclass(eq=False)
class Task:
    level: int
    run: Callable[[], object]


Waiting = Task | Offer
"""What is to be done once some atom is relevant."""


@dataclass
class Case:
    """A model, in which the `assumed` conditions hold."""

    model: Model
    relevant: Relevant
    assumed: Sequence[Condition]

    def literals(self) -> list[Condition]:
        simple = (atom for atom in self.relevant if atom.sort is Sort.TRUTH and atom.operation not in ("and", "not"))
        return [atom if self.model[atom] else negation(atom) for atom in simple]


class Facts(Relevance):
    def __init__(self, context: Context, expansions: Sequence[Expansion]) -> None:
        super().__init__()
        self.context, self.expansions, self.session = context, expansions, Session(context.search)
        self.limit = 0
        """The highest level that is in use."""
        self.proofs: dict[Condition, Callable[[], Theorem] | Witness | None] = {}
        """A hypothesis has none."""
        self.present: dict[Shape, list[tuple[Atom, int]]] = {}
        self.levels: dict[Atom, int] = {}
        """Of each atom that has been relevant."""
        self._waiting: dict[Atom, list[Waiting]] = defaultdict(list)
        self._generals: list[General] = []
        self._opened: set[tuple[Atom, bool]] = set()
        self._left: set[Atom] = set()
        self._derived: set[Atom] = set()
        self._witnesses: dict[Atom, Atom] = {}
        self._by_depth: dict[int, list[Condition]] = defaultdict(list)
        self._taken = {str(v.label) for fact in context.known for v in fact.variables}
        self._serials = count(1)

    def new_variable(self, stem: str, depth: int, sort: Sort = Sort.INTEGER) -> Atom:
        name = next(name for serial in self._serials if (name := f"{stem}{serial}'") not in self._taken)
        self.depths[new := variable(name, sort)] = depth
        return new

    def add(self, source: Atom, level: int, fact: Condition, proof: Callable[[], Theorem] | Witness | None) -> None:
        self.record(fact, proof)
        self.watch(source, level, fact)

    def record(self, fact: Condition, proof: Callable[[], Theorem] | Witness | None) -> None:
        if fact not in self.proofs:
            self.context.search.spend(15)
            self.proofs[fact] = cache(proof) if callable(proof) else proof
            self._by_depth[self.depth(fact)].append(fact)

    def use(self, source: Atom, level: int, theorem: Theorem) -> None:
        self.add(source, level, theorem.statement, lambda: theorem)

    def later(self, source: Atom, level: int, task: Callable[[], object]) -> None:
        """For when the source is relevant and the level has been reached."""
        self._waiting[source].append(Task(level, task))

    def generally(self, general: General) -> General:
        self._generals.append(general)
        for shape, sources in self.present.items():
            for values, delay in general.matches(shape):
                for atom, level in sources:
                    self.offer(general, values, level + delay, atom)
        return general

    def offer(self, general: General, values: Values, level: int, source: Atom) -> None:
        for complete, sources in general.offer(values, level, [source]):
            self.context.search.spend(1)
            depth = max((self.depth(value) for _, value in complete.values), default=0)
            for atom in sources:
                if self.depth(atom) >= depth or atom is ROOT:
                    holder = atom if self.depth(atom) >= self.depth(general.guard) else general.guard
                    self._waiting[holder].append(complete)

    def instantiate(self, general: General, values: Mapping[Atom, Term], source: Atom, level: int) -> Condition:
        theorem = general.instance([values[each] for each in general.variables])
        self.record(fact := theorem.statement, lambda: theorem)
        self.watch(source, level, fact, general.guard)
        return fact

    def settle(self, assumed: Sequence[Condition], roots: Sequence[tuple[int, Term]], depth: int) -> Case | None:
        """A model that gives rise to no further fact, up to the limit. None if there is a contradiction."""
        while (model := self.session.model([*self.up_to(depth), *assumed])) is not None:
            before = self.changes
            relevant = self.rests_on(model, roots, depth)
            self.context.search.spend(len(relevant) // 4)
            self._expand(model, relevant, depth)
            if self.changes == before:
                return Case(model, relevant, assumed)
        return None

    def up_to(self, depth: int) -> list[Condition]:
        return [fact for at in range(depth + 1) for fact in self._by_depth[at]]

    def _expand(self, model: Model, relevant: Relevant, depth: int) -> None:
        for atom, level in relevant.items():
            if level < self.levels.get(atom, level + 1):
                self._meet(atom, level)
            if atom.operation == "all" and (key := (atom, bool(model[atom]))) not in self._opened:
                self._opened.add(key)
                self._open(atom, level, key[1])
        before = self.changes
        while self.changes == before and self._take_lowest(model, relevant, depth):
            pass

    def _take_lowest(self, model: Model, relevant: Relevant, depth: int) -> bool:
        """Do what waits on the relevant atoms, a level at a time until there is a new fact. False if nothing does."""
        due: dict[int, list[tuple[Atom, Waiting]]] = defaultdict(list)
        for atom in relevant:
            for each in self._waiting.get(atom, ()):
                if (level := self._level(each, model, depth)) <= self.limit:
                    due[level].append((atom, each))
        before = self.changes
        for level in sorted(due):
            for atom, each in due[level]:
                self._waiting[atom].remove(each)
                if isinstance(each, Task):
                    each.run()
                else:
                    self._take(each, atom, level)
            if self.changes > before:
                break
        return bool(due)

    def _level(self, waiting: Waiting, model: Model, depth: int) -> int:
        if isinstance(waiting, Task):
            return waiting.level
        general = waiting.general
        level = max(waiting.level, general.level)
        if level > self.limit or self.depth(general.guard) > depth or not model[general.guard]:
            return self.limit + 1
        return level + waiting.cost(self.present)

    def _take(self, offer: Offer, source: Atom, level: int) -> None:
        if offer.instance is None:
            offer.instance = self.instantiate(offer.general, dict(offer.values), source, level)
        else:
            self._watched[source].append((level, offer.instance, offer.general.guard))

    def _meet(self, atom: Atom, level: int) -> None:
        first = atom not in self.levels
        self.levels[atom] = level
        if first and atom not in self._left:
            for expansion in self.expansions:
                expansion(self, atom, level)
        if atom.operation in ("all", "and", "not", "zero", "nonnegative", "if"):
            return
        inside = atom.operation in BINDERS or any(part.sort is Sort.SEQUENCE and part.depth for part in atom.parts)
        for shape in shapes(atom, inside):
            self.present.setdefault(shape, []).append((atom, level))
            self.present.setdefault((shape[0], (*shape[1][:-1], None)), [])
            for general in self._generals:
                for values, delay in general.matches(shape):
                    self.offer(general, values, level + delay, atom)

    def _open(self, universal: Atom, level: int, holds: bool) -> None:
        if not holds:
            level += sum(each in self.depths for each in universal.variables) > 0
            self.later(universal, level, lambda: self.witness(universal, level))
            return
        variables: list[Atom] = []
        body: Term = universal
        while isinstance(body, Atom) and body.operation == "all":
            variables.append(index := as_variable(body.parts[0]))
            body = body.parts[1]

        def instance(values: Sequence[Term]) -> Theorem:
            if len(values) == 1:
                return infer.specialize(universal, values)
            return infer.instance(infer.specialize(universal, variables), list(zip(variables, values, strict=True)))

        general = General(tuple(variables), as_condition(body), instance, level, universal)
        self.generally(general)
        if len(variables) == 1 and general.loose:
            for head, (cut, *_) in shapes(universal):
                if isinstance(head, tuple) and head[0] == "cut" and cut is not None and index.sort is Sort.INTEGER:
                    self.offer(general, frozenset([(variables[0], cut)]), level, universal)

    def witness(self, universal: Atom, level: int) -> Atom:
        """A point at which the condition fails, if it fails anywhere."""
        if universal not in self._witnesses:
            at = self._witnesses[universal] = self.new_variable("w", self.depth(universal), universal.parts[0].sort)
            self.add(universal, level, implies(universal.at(at), universal), Witness(at, universal, len(self.depths)))
            for atom in unknowns(universal.at(at)) if level == 0 else ():
                self.watch(universal, level, atom, negation(universal))
        return self._witnesses[universal]

    def leave(self, atom: Atom) -> None:
        """Nothing further is to be said about the atom."""
        self._left.add(atom)

    def derive(self, atoms: Iterable[Atom]) -> None:
        """These sums are other forms of one that was there before."""
        self._derived.update(atom for atom in atoms if atom not in self.levels)

    def is_derived(self, atom: Atom) -> bool:
        return atom in self._derived

    def refutation(
        self, denial: Condition, optional: Sequence[Condition], depth: int
    ) -> tuple[list[Condition], Callable[[], Theorem]]:
        """After `settle` has met a contradiction: hypotheses, and a proof from them that the denial is false.

        The hypotheses hold as few of the `optional` conditions as will do, and no witness of this depth.
        """
        reasons = self.session.reasons()
        doubtful = [each for each in optional if each in reasons and each not in self.proofs]
        for each in doubtful:
            others = [other for other in reasons if other is not each and other not in self.proofs]
            if each in reasons and not self.session.allows([*self.up_to(depth), *others]):
                reasons = self.session.reasons()
        proofs = {each: self.proofs.get(each) for each in reasons if each is not denial}
        own = {
            fact: proof
            for fact, proof in proofs.items()
            if isinstance(proof, Witness) and self.depths[proof.variable] >= depth
        }
        hypotheses = [fact for fact, proof in proofs.items() if not callable(proof) and fact not in own]

        def prove() -> Theorem:
            self.context.search.spend(20 + 3 * len(proofs))
            known, goal = [*hypotheses, *own], negation(denial)
            theorem = infer.follows(known, goal, [proof() for proof in proofs.values() if callable(proof)])
            for fact, witness in sorted(own.items(), key=lambda item: -item[1].serial):
                known = [each for each in known if each is not fact]
                there = infer.follows([*known, denial], witness.universal.at(witness.variable), [theorem])
                theorem = infer.follows(known, goal, [theorem, infer.generalize(witness.variable, there, ())])
            return theorem

        return hypotheses, prove
