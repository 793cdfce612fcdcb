"""A product of matrices along a sequence of codes, and the Leibniz rule for it.

Each code has a matrix of series in t, and a rule that splits it into two codes. With U -> U D and D -> U D, let both
matrices have the derivative U D. Then the derivative of D U is U D U + D U D: the sum of the products in which one code
is split. That is a grammar whose letters do not commute.

The first row of the product is a defined function. Each lemma is proved once, with variables, by induction on the
number of factors. A use of it is an instance, whose hypotheses are left to linear arithmetic.
"""

from collections.abc import Callable, Sequence
from functools import cached_property, reduce

from verify.kernel import series
from verify.kernel.arithmetic import call
from verify.kernel.calculus import coefficient, derivative, holds, regular
from verify.kernel.conditions import TRUE, as_condition, at_most, both, choice, entry, equal, for_all, implies, sequence
from verify.kernel.logic import Theorem
from verify.kernel.terms import ZERO, Atom, Condition, Function, Sort, Term, number, substitute, variable
from verify.prover.automata.matrices import Matrix, dot
from verify.prover.insertion.runs import Run, replaced
from verify.prover.power_series.equations import Equation
from verify.prover.power_series.normal import normal
from verify.prover.tactics import infer
from verify.prover.tactics.connectives import Induction, apply, for_each
from verify.prover.tactics.context import Context

Vector = Sequence[Term]
INDEX = variable("i.code")
_FACTORS, _LAST, _COLUMN, _SLOT, _CODE, _OTHER_CODE = (variable(f"{name}.product") for name in "mNjsxy")
_CODES, _OTHER_CODES = (variable(f"{name}.product", Sort.SEQUENCE) for name in "cd")
_ANY = variable("f.product", Sort.FORMULA)


def same(left: Vector, right: Vector) -> Condition:
    return both(*(equal(a, b) for a, b in zip(left, right, strict=True)))


def _selected(code: Term, values: Vector) -> Term:
    """The value at that place, or else the last."""
    others = reversed(list(enumerate(values[:-1])))
    return reduce(lambda rest, pair: choice(equal(code, pair[0]), pair[1], rest), others, values[-1])


def _table(matrices: Sequence[Matrix]) -> Matrix:
    """The matrix of _CODE."""
    places = range(len(matrices[0].rows))
    return Matrix([[_selected(_CODE, [each.rows[r][s] for each in matrices]) for s in places] for r in places])


def _at(table: Matrix, code: Term) -> Matrix:
    return table.mapped(lambda each: substitute(each, {_CODE: code}))


class Product:
    """The codes are 0, 1, .... A matrix is its start plus known series that start at 0."""

    def __init__(
        self, context: Context, t: Atom, matrices: Sequence[Matrix], starts: Sequence[Matrix], rules: Sequence[Vector]
    ) -> None:
        self.context, self.t, self.rules = context.only(()), t, rules
        self.table, self.starts = _table(matrices), _table(starts)
        self._series = sorted(
            {f for each in matrices for row in each.rows for a in row for f in a.atoms if holds(f, t)}
        )
        places, cells = range(len(self.table.rows)), [each for row in self.table.rows for each in row]
        self.first = [number(int(j == 0)) for j in places]
        self._left, self._right = ([variable(f"{name}{j}.product", Sort.FORMULA) for j in places] for name in "vw")
        self._shares = [variable(f"share{j}.product") for j in places]
        self._others = sorted({x for each in cells for x in each.variables} - {_CODE})
        parameters = _FACTORS, _COLUMN, _CODES, *self._others
        name = f"product/{dot(self.table.after(self._left), self._shares).digest[:16]}"
        letters = tuple(sorted({x for each in cells for x in each.letters}))
        self.function = Function(name, tuple(each.sort for each in parameters), Sort.FORMULA, letters)
        body = choice(at_most(1, _FACTORS), _selected(_COLUMN, self._longer), _selected(_COLUMN, self.first))
        context.search.define(self.function, parameters, body)

    def row(self, factors: Term, codes: Term) -> list[Term]:
        return [call(self.function, factors, number(j), codes, *self._others) for j in range(len(self.first))]

    def constant_row(self, factors: Term, codes: Term) -> list[Term]:
        return [coefficient(self.t, ZERO, each) for each in self.row(factors, codes)]

    @cached_property
    def _longer(self) -> list[Term]:
        return _at(self.table, entry(_CODES, _FACTORS)).after(self.row(_FACTORS - 1, _CODES))

    def _halves(self, code: Term) -> list[Term]:
        return [_selected(code, half) for half in zip(*self.rules, strict=True)]

    def split(self, codes: Term, slot: Term) -> Term:
        """With two codes in the place of that after the slot."""
        lead, trail = self._halves(entry(codes, slot + 1))
        later = choice(equal(INDEX, slot + 1), lead, choice(equal(INDEX, slot + 2), trail, entry(codes, INDEX - 1)))
        return sequence(INDEX, choice(at_most(INDEX, slot), entry(codes, INDEX), later))

    def _each_column(self, theorem: Theorem) -> list[Theorem]:
        """From a theorem about any combination of the columns."""
        return [infer.instance(theorem, [(x, number(int(x is y))) for x in self._shares]) for y in self._shares]

    def _within(self, operation: Callable[[Term], Term], olds: Vector, news: Vector) -> list[Theorem]:
        return [infer.replace(_ANY, operation(_ANY), old, new) for old, new in zip(olds, news, strict=True)]

    @cached_property
    def _unfolded(self) -> Theorem:
        test, row = at_most(1, _FACTORS), self.row(_FACTORS, _CODES)
        lemmas = [infer.unfold(self.context.theory, self.function, each.atoms[0].parts) for each in row]
        truth = variable("the test", Sort.TRUTH)
        guarded = [choice(truth, each, ZERO) for each in self.row(_FACTORS - 1, _CODES)]
        pattern = same(row, _at(self.table, entry(_CODES, _FACTORS)).after(guarded))
        goal = as_condition(choice(test, same(row, self._longer), same(row, self.first)))
        return self.context.conclude(goal, *lemmas, infer.replace(truth, pattern, test, TRUE))

    def unfolded(self, factors: Term, codes: Term) -> Theorem:
        """That the row is the one before it times a matrix, or else the first."""
        return infer.instance(self._unfolded, [(_FACTORS, factors), (_CODES, codes)])

    def moved(self, table: Matrix, old: tuple[Vector, Term], new: tuple[Vector, Term]) -> Theorem:
        """That equal rows, times the matrices of equal codes, are equal."""

        def general() -> Theorem:
            goal = same(table.after(self._left), _at(table, _OTHER_CODE).after(self._right))
            pairs, lemmas, rest = list(zip((*self._left, _CODE), (*self._right, _OTHER_CODE), strict=True)), [], goal
            for left, right in pairs:
                lemmas.append(infer.replace(left, rest, left, right))
                rest = as_condition(substitute(rest, {left: right}))
            return self.context.assuming(*(equal(*pair) for pair in pairs)).conclude(goal, *lemmas)

        self.context.search.spend(len(self.first) ** 2)
        values = zip((*self._left, _CODE, *self._right, _OTHER_CODE), (*old[0], old[1], *new[0], new[1]), strict=True)
        return infer.instance(self.context.search.once(("moved", self, table is self.table), general), list(values))

    def step(self, factors: Term, codes: Term, before: Vector, code: Term) -> tuple[list[Term], list[Theorem]]:
        """The row, if the one before it and its last code have these values, with lemmas to show that."""
        moved = self.moved(self.table, (self.row(factors - 1, codes), entry(codes, factors)), (before, code))
        return _at(self.table, code).after(before), [self.unfolded(factors, codes), moved]

    @cached_property
    def _agreeing(self) -> Theorem:
        m, both_codes = _FACTORS, (_CODES, _OTHER_CODES)
        alike = for_all(INDEX, implies(at_most(1, INDEX, _LAST), equal(*(entry(c, INDEX) for c in both_codes))))
        goal = same(*(self.row(m, c) for c in both_codes))
        induction = Induction.start(self.context.assuming(alike, at_most(m, _LAST)), goal, [m], m)
        _, lemmas = self.step(m, _CODES, self.row(m - 1, _OTHER_CODES), entry(_OTHER_CODES, m))
        lemmas += [self.unfolded(m, _OTHER_CODES), induction.at({m: m - 1}), infer.specialize(alike, [m])]
        return induction.finish(induction.context.conclude(goal, *lemmas))

    def agreeing(
        self, context: Context, last: Term, old: Term, new: Term, prove: Callable[[Context, Condition], Theorem]
    ) -> Theorem:
        """That two sequences have one row, since they have the same code at each INDEX up to the last."""
        scope = at_most(1, INDEX, last)
        each = prove(context.assuming(scope), equal(entry(old, INDEX), entry(new, INDEX)))
        values = {_FACTORS: last, _LAST: last, _CODES: old, _OTHER_CODES: new}
        return apply(
            context, infer.instance(self._agreeing, list(values.items())), for_each(context, INDEX, scope, each)
        )

    def _slopes(self, before: Vector, code: Term) -> list[Theorem]:
        """That the derivative of the matrix of a code is the product of those of its halves, after any row."""
        lead, trail = (_at(self.table, half) for half in self._halves(_CODE))
        slope = self.table.mapped(lambda each: derivative(self.t, each))
        gap = dot(slope.after(self._left), self._shares) - dot(trail.after(lead.after(self._left)), self._shares)
        lemmas = []
        for each in map(number, range(len(self.rules))):
            known = normal(self.context, substitute(gap, {_CODE: each}))
            lemmas += [known.theorem, infer.replace(_CODE, gap, _CODE, each)]
        general = self.context.assuming(at_most(0, _CODE, len(self.rules) - 1)).conclude(equal(gap, 0), *lemmas)
        return self._each_column(infer.instance(general, [(_CODE, code), *zip(self._left, before, strict=True)]))

    @cached_property
    def _leibniz(self) -> Theorem:
        m, c, split = _FACTORS, _CODES, self.split(_CODES, _SLOT)
        valid = for_all(INDEX, at_most(0, entry(c, INDEX), len(self.rules) - 1))
        runs = [Run(_SLOT, each, ZERO, m - 1) for each in self.row(m + 1, split)]
        sums, slopes = [run.term for run in runs], [derivative(self.t, each) for each in self.row(m, c)]
        induction = Induction.start(self.context.assuming(valid, at_most(0, m)), same(sums, slopes), [m], m)

        def derived(values: Vector) -> list[Theorem]:
            return [self.unfolded(m, c), *self._within(lambda f: derivative(self.t, f), self.row(m, c), values)]

        def empty(here: Context) -> Theorem:
            return here.conclude(induction.goal, *derived(self.first), *(run.empty().theorem for run in runs))

        def longer(here: Context) -> Theorem:
            code, before, last = entry(c, m), self.row(m - 1, c), self.split(c, m - 1)
            inside = here.assuming(at_most(0, _SLOT, m - 2))
            bodies, lemmas = self.step(m + 1, split, self.row(m, split), code)
            lemmas = [
                run.between(ZERO, m - 2)
                .termwise(here, Equation(run.body, body, inside.conclude(equal(run.body, body), *lemmas)))
                .theorem
                for run, body in zip(runs, bodies, strict=True)
            ]
            earlier = [([substitute(each, {m: m - 1}) for each in side], code) for side in (sums, slopes)]
            lemmas += [self.moved(self.table, *earlier), induction.at({m: m - 1})]
            lemmas += [run.cut(m - 2).theorem for run in runs]
            lemmas.append(self.agreeing(here, m - 1, last, c, Context.conclude))
            row = before
            for factors, half in zip((m, m + 1), self._halves(code), strict=True):
                row, steps = self.step(factors, last, row, half)
                lemmas += steps
            lemmas += [*derived(self._longer), *self._slopes(before, code), infer.specialize(valid, [m])]
            return here.conclude(induction.goal, *lemmas)

        return induction.finish(induction.context.cases(at_most(1, m), longer, empty))

    def leibniz(self, context: Context, factors: Term, codes: Term) -> Theorem:
        """That the rows with one code split, after a slot from 0 on, add up to the derivative of the row."""
        valid = context.conclude(at_most(0, entry(codes, INDEX), len(self.rules) - 1))
        special = infer.instance(self._leibniz, [(_FACTORS, factors), (_CODES, codes)])
        return apply(context, special, infer.generalize(INDEX, valid, ()))

    @cached_property
    def _at_zero(self) -> Theorem:
        """That the row is regular, and the step of its constant terms."""
        m, c, t = _FACTORS, _CODES, self.t
        row, whole = self.row(m, c), dot(self._longer, self._shares)
        later = _at(self.starts, entry(c, m)).after(self.constant_row(m - 1, c))
        given = self.context.assuming(*(regular(t, each) for each in self.row(m - 1, c)))
        image, mapped = series.Homomorphism(t).image(whole), infer.homomorphism(whole, t)
        rule = given.conclude(mapped.conclusion, mapped, *(self.context.prove(regular(t, f)) for f in self._series))
        zeros = [normal(self.context, coefficient(t, ZERO, f)) for f in self._series]
        columns = [*self._each_column(rule), *self._each_column(replaced(self.context, image, zeros).theorem)]
        goal = both(*(regular(t, each) for each in row))
        induction = Induction.start(self.context, goal, [m], m)
        lemmas = [self.unfolded(m, c), *columns, induction.at({m: m - 1})]
        for values in (self.first, self._longer):
            lemmas += self._within(lambda f: regular(t, f), row, values)
        always = induction.finish(induction.context.conclude(goal, *lemmas))
        lemmas = [self.unfolded(m, c), *columns, always, infer.instance(always, [(m, m - 1)])]
        for values in (self.first, self._longer):
            lemmas += self._within(lambda f: coefficient(t, ZERO, f), row, values)
        constants = self.constant_row(m, c)
        steps = choice(at_most(1, m), same(constants, later), same(constants, self.first))
        return self.context.conclude(both(goal, steps), *lemmas)

    def at_zero(self, factors: Term, codes: Term) -> Theorem:
        return infer.instance(self._at_zero, [(_FACTORS, factors), (_CODES, codes)])
