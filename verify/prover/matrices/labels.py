"""Labels for a word that an automaton reads: a matrix of series in t for each symbol, which starts at that of the step.

A new greatest entry turns the step into its slot into a step up and one down. So with U and D for the matrices, the
insertions into a word add up to the derivative of its product if U' = D' = U D. The first symbol has a row of its own,
and the end a column. A new greatest entry takes no record away from the minima, and is itself one only at an end of the
word. For maxima, the new entry is the least.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

from verify.kernel.calculus import derivative
from verify.kernel.conditions import (
    TRUE,
    as_condition,
    at_most,
    choice,
    conjuncts,
    entry,
    equal,
    indicator,
    is_zero,
    less,
    sequence,
)
from verify.kernel.logic import Theorem
from verify.kernel.splitting import spelling
from verify.kernel.terms import ZERO, Atom, Condition, Term, number, substitute, total, variable
from verify.prover.automata import runs
from verify.prover.automata.accumulators import POSITION, WORD, NotLocal, Weight, facts_at
from verify.prover.automata.lumping import put_in
from verify.prover.automata.marks import Marked
from verify.prover.automata.matrices import Matrix
from verify.prover.automata.series import System
from verify.prover.automata.windows import Control
from verify.prover.insertion import pieces
from verify.prover.insertion.leibniz import at_edge
from verify.prover.insertion.lists import SLOT
from verify.prover.insertion.membership import about_pairs, count_is_natural, lemmas_for
from verify.prover.insertion.runs import Run
from verify.prover.matrices.products import INDEX, Product, same
from verify.prover.matrices.rivals import are_greater, is_left
from verify.prover.power_series.equations import Equation
from verify.prover.tactics import infer
from verify.prover.tactics.connectives import Induction, apply
from verify.prover.tactics.context import Context

LENGTH = variable("N.length")
FIRST, UP, DOWN = KINDS = range(3)
"""The code of a symbol is its kind plus 3 times its mark. The code of the end comes after all those."""

Word = Mapping[Atom, Term]
"""Values for WORD and LENGTH."""


class Labels:
    """For a weight in terms of WORD and LENGTH. With `in_sets`, the whole is the series of the sets of words."""

    def __init__(self, context: Context, t: Atom, weight: Term, rivals: Sequence[Term], in_sets: bool) -> None:
        self.context, self.t, self.weight = context.only(()), t, weight
        self.spelt = Marked.of(spelling("permutations", WORD, [LENGTH]), [each.atoms[0] for each in rivals])
        self.run = runs.Run(Control(Weight.of(context, self.spelt, weight)))
        if any(LENGTH in each.variables for each in self.run.automaton.end):
            raise NotLocal("a weight has the length of a word as a factor")
        self.marks, self.size = 2 ** len(rivals), len(self.run.automaton.start)
        self.end = 3 * self.marks
        with context.search.assured():
            shape = 2 * self.marks + 2, self.size
            system = System.closed(self.context, t, shape, True, partial(self._equations, in_sets)).reduced()
            values = system.solved(True)
        unknowns = [matrix.mapped(lambda each: put_in(each, values)) for matrix in system.unknowns]
        self.whole, starts = put_in(system.whole, values), self._matrices([each * 0 for each in unknowns])
        rules = [list(map(number, rule)) for rule in self._rules]
        self.product = Product(context, t, self._matrices(unknowns), starts, rules)

    @cached_property
    def _rules(self) -> list[tuple[int, int]]:
        """For each code, those of a new entry before it and of what it then becomes."""
        into, out = (DOWN, UP) if any(map(are_greater, self.spelt.rivals)) else (UP, DOWN)
        left = sum(is_left(each) << bit for bit, each in enumerate(self.spelt.rivals))
        leads = {FIRST: FIRST + 3 * left, UP: into, DOWN: into}
        inner = [(leads[kind], out + 3 * mark) for mark in range(self.marks) for kind in KINDS]
        return [*inner, (into + 3 * (self.marks - 1 - left), self.end)]

    def _matrices(self, unknowns: Sequence[Matrix]) -> list[Matrix]:
        """By code. For each mark, one unknown is added to the first symbol and one to both steps."""
        automaton, nothing = self.run.automaton, [ZERO] * (self.size - 1)
        found = []
        for mark in range(self.marks):
            up, down = (automaton.steps[step, mark] for step in (1, -1))
            first = Matrix([up.after(automaton.start), *[[ZERO, *nothing]] * len(nothing)])
            found += [first + unknowns[2 * mark], up + unknowns[2 * mark + 1], down + unknowns[2 * mark + 1]]
        return [*found, Matrix([[each, *nothing] for each in automaton.end]) + unknowns[-2]]

    def _equations(self, in_sets: bool, *unknowns: Matrix) -> tuple[Term, list[Matrix]]:
        matrices, sets = self._matrices(unknowns), 1 + unknowns[-1]
        codes = (code for code in range(self.end + 1) if code % 3 != DOWN)
        slopes = [matrices[lead] * matrices[trail] for lead, trail in map(self._rules.__getitem__, codes)]
        single = matrices[self.end - 3] * matrices[self.end]
        return (sets if in_sets else single).rows[0][0], [*slopes, sets * single * int(in_sets)]

    @cached_property
    def _codes(self) -> Term:
        rises = less(entry(WORD, INDEX - 1), entry(WORD, INDEX))
        kind = choice(equal(INDEX, 1), number(FIRST), choice(rises, number(UP), number(DOWN)))
        mark = total(2**bit * indicator(is_zero(count)) for bit, count in enumerate(self.spelt.counts(INDEX)))
        return sequence(INDEX, choice(at_most(INDEX, LENGTH), kind + 3 * mark, number(self.end)))

    def label(self, word: Word) -> Term:
        return substitute(self.product.row(LENGTH + 1, self._codes)[0], word)

    def regular(self, label: Atom) -> Theorem:
        return self.product.at_zero(label.parts[0], label.parts[2])

    def of_single(self, context: Context, label: Atom) -> Equation:
        """The label of a word with one entry, written out."""
        product, codes = self.product, label.parts[2]
        row, lemmas = product.first, [product.unfolded(ZERO, codes)]
        for factors, code in enumerate((self.end - 3, self.end), 1):
            row, steps = product.step(number(factors), codes, row, number(code))
            lemmas += steps
        return Equation(label, row[0], context.conclude(equal(label, row[0]), *lemmas))

    @cached_property
    def _weighs(self) -> Theorem:
        product, codes, m, row = self.product, self._codes, POSITION, self.run.row
        start, end, *steps = self.run.premises()
        here, before = self.context.assuming(self.spelt.known), [substitute(each, {m: m - 1}) for each in row]
        induction = Induction.start(
            here.assuming(at_most(1, m, LENGTH)), same(product.constant_row(m, codes), row), [m], m
        )

        def taken(premise: Theorem, *values: Term) -> list[Theorem]:
            return (
                [] if premise.conclusion is TRUE else [premise, infer.specialize(premise.conclusion, [WORD, *values])]
            )

        def moved(at: Term, values: Sequence[Term], code: int) -> Theorem:
            old = product.constant_row(at - 1, codes), entry(codes, at)
            return product.moved(product.starts, old, (values, number(code)))

        common = [product.at_zero(m, codes), product.at_zero(m - 1, codes), induction.at({m: m - 1})]
        common += [*facts_at(self.spelt, [m - 1]), *taken(start)]
        common.append(infer.replace(m, same(row, self.run.automaton.start), m - 1, ZERO))
        cases = facts_at(self.spelt, [m])
        for ((step, mark), test), premise in zip(self.spelt.symbols(m).items(), steps, strict=True):
            code = (UP if step > 0 else DOWN) + 3 * mark
            lemmas = [*taken(premise, m - 1), moved(m, before, code)]
            if step > 0:
                first = product.moved(product.starts, (before, number(code)), (self.run.automaton.start, number(code)))
                lemmas += [first, moved(m, product.first, FIRST + 3 * mark)]
            cases.append(induction.context.assuming(test).conclude(induction.goal, *common, *lemmas))
        whole = infer.instance(induction.finish(induction.context.conclude(induction.goal, *cases)), [(m, LENGTH)])
        last = moved(LENGTH + 1, [substitute(each, {m: LENGTH}) for each in row], self.end)
        goal = equal(self.weight, product.constant_row(LENGTH + 1, codes)[0])
        return here.assuming(at_most(1, LENGTH)).conclude(
            goal, whole, last, product.at_zero(LENGTH + 1, codes), *taken(end)
        )

    def weighs(self, context: Context, word: Word) -> Theorem:
        """That the weight of a word which is not empty is the constant term of its label."""
        (spelt,) = (each for each in conjuncts(substitute(self.spelt.known, word)) if each.operation == "all")
        goal = as_condition(spelt.at(INDEX))
        counts = (atom for count in self.spelt.counts(INDEX) for atom in substitute(count, word).atoms)
        lemmas = [*lemmas_for(context, goal), *filter(None, (count_is_natural(context, each) for each in counts))]
        each = context.conclude(goal, *lemmas, *about_pairs(context, [(INDEX - 1, INDEX)]))
        return apply(context, infer.instance(self._weighs, list(word.items())), infer.generalize(INDEX, each, ()))

    def over_slots(self, context: Context, word: Word, grown: Word) -> Equation:
        """From the labels of the words with a new entry after SLOT others to the derivative of the label."""
        length, codes = word[LENGTH], substitute(self._codes, word)
        slots, split = Run(SLOT, self.label(grown), ZERO, length), self.product.split(codes, SLOT)
        inside, value = context.assuming(slots.scope), self.product.row(length + 2, split)[0]
        plain = pieces.repeated(inside, slots.body, pieces.deciding)
        splicing = _Splicing(self.spelt, word, grown)
        alike = self.product.agreeing(inside, length + 2, plain.right.atoms[0].parts[2], split, splicing)
        each = Equation(slots.body, value, inside.conclude(equal(slots.body, value), alike, plain.theorem))
        lemmas = slots.termwise(context, each).theorem, self.product.leibniz(context, length + 1, codes)
        slope = derivative(self.t, self.label(word))
        return Equation(slots.term, slope, context.conclude(equal(slots.term, slope), *lemmas))


@dataclass(frozen=True)
class _Splicing:
    """Proves that the code at INDEX after an insertion is what the rules say."""

    spelt: Marked
    word: Word
    grown: Word

    def __call__(self, context: Context, goal: Condition) -> Theorem:
        places = at_most(INDEX, SLOT), equal(INDEX, SLOT + 1), at_most(SLOT + 2, INDEX, self.word[LENGTH] + 1)
        lemmas = lemmas_for(context, goal)
        for place, origin in zip(places, (INDEX, None, INDEX - 1), strict=True):
            lemmas += [self._count(context.assuming(place), bit, origin) for bit in range(len(self.spelt.rivals))]
        return context.conclude(goal, *lemmas)

    def _count(self, context: Context, bit: int, origin: Term | None) -> Theorem:
        """An old entry has the rivals that it had, and the new one has all on their side."""
        new = substitute(self.spelt.counts(INDEX)[bit], self.grown)
        if origin is not None:
            old = substitute(self.spelt.counts(origin)[bit], self.word)
        else:
            old = SLOT if is_left(self.spelt.rivals[bit]) else self.word[LENGTH] - SLOT

        def vanishes(here: Context, term: Term) -> Theorem:
            try:
                return here.conclude(is_zero(term), pieces.compared(here, term).theorem)
            except pieces.Edge as edge:
                return at_edge(here, term, edge.condition, vanishes)

        return vanishes(context, new - old)
