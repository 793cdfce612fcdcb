"""A sum over words whose weight is a function of their content, perhaps times a core, as a sum over the contents.

The Motzkin words of length n have as many 1s as 3s. With a of each there are n - 2a letters 2, and the formula for that
content is n! / (a! (a + 1)! (n - 2a)!). So their number is the sum of this over a, and no family is left in the claim.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from verify.kernel.arithmetic import floor, inverse, power, sum_over
from verify.kernel.conditions import FALSE, TRUE, at_most, equal, indicator, is_zero, negation
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Term, substitute, subterms, total
from verify.prover.generating.sifting import one_term
from verify.prover.generating.tidying import everywhere
from verify.prover.insertion import pieces
from verify.prover.insertion.growth import Distribution
from verify.prover.insertion.leibniz import after
from verify.prover.insertion.membership import count_is_natural
from verify.prover.insertion.runs import OBJECT, SIZE, free_atoms, replaced, with_atoms
from verify.prover.power_series.equations import Equation, chained, combined, unchanged
from verify.prover.power_series.sums import each_term
from verify.prover.tactics import range_laws
from verify.prover.tactics.algebra import linear_in
from verify.prover.tactics.context import Context, GaveUp
from verify.prover.words.cores import Ballots, Core, Inversions, MajorIndex
from verify.prover.words.counts import Alphabet, as_ballot, count
from verify.prover.words.last_letter import DEPTH, Content, has_content, with_content
from verify.prover.words.q_factorials import as_factorials

NO_CONTENT = (
    "the weight of a word depends on more than its content, a bound on its height, inversions or the major index"
)


@dataclass(frozen=True)
class Weight:
    """The factor depends on the word only through its counts. `own` is the core as it stands in the claim."""

    factor: Term
    core: Core
    own: Term = ONE
    depth: Term = ZERO


def _read(context: Context, alphabet: Alphabet, weight: Term, size: Term) -> tuple[Weight, Equation]:
    """With the equation from the weight to the factor times the core."""
    counts = [count(letter, size) for letter in alphabet.letters]
    universal = [atom for atom in free_atoms(weight) if atom.operation == "all" and OBJECT in atom.variables]
    ballots = list(filter(None, (as_ballot(context, alphabet, atom, size) for atom in universal)))
    plain = replaced(context, weight, [*alphabet.running(context, weight, size), *(each for _, each in ballots)])
    found = Weight(plain.right, Core(alphabet))
    for ballot, same in ballots[:1]:
        if Ballots.has_formula(ballot) and with_atoms(plain.right, {same.right: FALSE}) == ZERO:
            core = Ballots(alphabet, replace(ballot, depth=ZERO if ballot.depth == ZERO else DEPTH))
            found = Weight(with_atoms(plain.right, {same.right: TRUE}), core, indicator(same.right), ballot.depth)
    for atom in (
        atom for atom in free_atoms(plain.right) if atom.operation == "power" and atom.is_unit and atom.letters
    ):
        for kind in (kind for kind in (Inversions, MajorIndex) if atom.parts[1] is kind.statistic(size)):
            q = with_atoms(_passed(plain.right), {atom.parts[1]: ONE}) * inverse(
                with_atoms(_passed(plain.right), {atom.parts[1]: ZERO})
            )
            if not ballots and not q.variables and len(q.monomials) == 1 and all(each.is_unit for each in q.atoms):
                found = Weight(
                    with_atoms(plain.right, {atom.parts[1]: ZERO}), kind(alphabet, q), power(q, atom.parts[1])
                )
    if OBJECT in with_atoms(found.factor, dict.fromkeys(counts, size)).variables:
        raise GaveUp(NO_CONTENT)
    apart = Equation(plain.right, found.factor * found.own, _by_cases(context, plain.right - found.factor * found.own))
    return found, chained(context, plain, apart)


def _passed(term: Term) -> Term:
    """What a filter lets through."""
    return term.parts[1] if isinstance(term, Atom) and term.operation == "if" and term.parts[2] == ZERO else term


def _known(context: Context, term: Term, test: Condition, truth: bool) -> Equation:
    theorem = context.conclude(test if truth else negation(test))
    return replaced(context, term, [Equation(test, TRUE if truth else FALSE, theorem)])


def _by_cases(context: Context, term: Term) -> Theorem:
    """That the term is 0, for each outcome of its tests. A quantified one comes first."""
    if term == ZERO:
        return unchanged(ZERO).theorem
    tests = [atom for atom in free_atoms(term) if atom.operation == "all"]
    tests += [atom.parts[0].atoms[0] for atom in term.atoms if atom.operation == "if"]
    if not tests:
        raise GaveUp(NO_CONTENT)
    yes, no = (
        lambda here, truth=truth: after(here, _known(here, term, tests[0], truth), _by_cases) for truth in (True, False)
    )
    return context.cases(tests[0], yes, no)


@dataclass(frozen=True)
class Contents:
    """The contents on which the factor may be other than 0, as the tests show without which it is 0."""

    alphabet: Alphabet
    size: Term
    weight: Weight
    tests: Sequence[Condition]
    content: Sequence[Term]
    free: Sequence[tuple[int, Atom]]
    """The letters whose counts the tests leave open, each with the variable that stands for its count."""

    @staticmethod
    def of(context: Context, alphabet: Alphabet, size: Term, weight: Weight) -> "Contents":
        letters, factor = alphabet.letters, weight.factor
        names = {count(letter, size): context.fresh(f"k{letter}", factor, size) for letter in letters}
        tests = [a for a in free_atoms(factor) if a.operation == "zero" and with_atoms(factor, {a: FALSE}) == ZERO]
        values: dict[Atom, Term] = {name: name for name in names.values()}
        for form in (total(names) - size, *(test.parts[0] for test in tests)):
            form = substitute(with_atoms(form, names), values)
            lines = [(name, *line) for name in reversed(values) if (line := linear_in(form, name)) and line[0].whole]
            if lines:
                name, slope, rest = min(lines, key=lambda line: abs(line[1].whole or 0))
                values = {old: substitute(new, {name: floor(-rest * inverse(slope))}) for old, new in values.items()}
        free = [(letter, name) for letter, name in zip(letters, values, strict=True) if values[name] is name]
        return Contents(alphabet, size, weight, tests, list(values.values()), free)

    def summed(self, context: Context, done: int = 0) -> Equation:
        """From the sum of the weight, over the words with given counts of the first free letters, to its value."""
        size, tests = self.size, [equal(count(letter, self.size), name) for letter, name in self.free]
        whole = self.weight.factor * self.weight.own
        for test in tests[:done]:
            whole *= indicator(test)
        sums = self.alphabet.sums(whole)
        if done == len(self.free):
            return self._one_content(context, whole, tests)
        (letter, k), passes = self.free[done], indicator(tests[done])

        def spread(here: Context, _: Term) -> Equation:
            counts = (count(each, size).atoms[0] for each in self.alphabet.letters)
            lemmas = [
                self.alphabet.length(here, size),
                *filter(None, (count_is_natural(here, each) for each in counts)),
            ]
            within = here.assuming(at_most(0, count(letter, size), size))
            once = one_term(within, k, passes, (ZERO, size), count(letter, size))
            one = Equation(once.left, ONE, here.conclude(equal(once.left, 1), once.theorem, *lemmas))
            return combined(here, whole, whole * one.left, one.times(-whole))

        first, each = (
            sums.termwise(context, spread, size),
            each_term(context, "sum", k, (ZERO, size), partial(self.summed, done=done + 1)),
        )
        ranges = self.alphabet.sums(passes).at(size).atoms[0], sum_over(k, passes, ZERO, size).atoms[0]
        exchanged = Equation(
            first.right, each.left, range_laws.exchange(ranges[0], OBJECT, k, ranges[1], whole * passes)
        )
        return chained(context, first, exchanged, each)

    def _one_content(self, context: Context, whole: Term, given: Sequence[Condition]) -> Equation:
        letters, size, weight, content = self.alphabet.letters, self.size, self.weight, self.content
        test = has_content(letters, size, content)
        factor = with_atoms(
            weight.factor, {count(letter, size): each for letter, each in zip(letters, content, strict=True)}
        )
        right = factor * indicator(test) * weight.own

        def fails(here: Context, term: Term, tests: Sequence[Condition]) -> Theorem:
            if not tests:
                return here.conclude(is_zero(term), self.alphabet.length(here, size))
            return here.cases(
                tests[0], lambda yes: fails(yes, term, tests[1:]), lambda no: _known(no, term, tests[0], False).theorem
            )

        def each(here: Context, _: Term) -> Equation:
            def yes(inner: Context) -> Theorem:
                plain = _known(inner, right, test, True)
                return chained(inner, with_content(inner, letters, size, content, whole), plain.reversed).theorem

            def no(inner: Context) -> Theorem:
                zero = Equation(whole, ZERO, fails(inner, whole, [*given, *self.tests]))
                return chained(inner, zero, _known(inner, right, test, False).reversed).theorem

            return Equation(whole, right, here.cases(test, yes, no))

        general = Content(weight.core)
        values = {SIZE: size, DEPTH: weight.depth, **dict(zip(general.variables, content, strict=False))}
        formula = context.search.once(general, partial(general.equation, context)).at(context, values)
        first = self.alphabet.sums(whole).termwise(context, each, size)
        return combined(context, first.left, factor * formula.right, first.times(), formula.times(factor))


def _by_contents(context: Context, atom: Atom, alphabet: Alphabet) -> Equation:
    size, sums = atom.parts[2], alphabet.sums(atom.at(OBJECT))
    weight, plain = _read(sums.inside(context, size), alphabet, sums.weight, size)
    whole = chained(
        context,
        sums.termwise(context, lambda *_: plain, size),
        Contents.of(context, alphabet, size, weight).summed(context),
    )
    return chained(context, whole, pieces.repeated(context, whole.right, pieces.deciding))


def _of_words(context: Context, atom: Atom) -> Equation | None:
    return None if (alphabet := Alphabet.of(atom)) is None else _by_contents(context, atom, alphabet)


def _with_heights(context: Context, weight: Term, alphabet: Alphabet, size: Term) -> Equation:
    universal = [atom for atom in free_atoms(weight) if atom.operation == "all" and OBJECT in atom.variables]
    for ballot, _ in filter(None, (as_ballot(context, alphabet, atom, size) for atom in universal)):
        ends = is_zero(ballot.room([count(letter, size) for letter in alphabet.letters]) - ballot.depth)
        lemmas = alphabet.length(context, size), *(each.theorem for each in alphabet.running(context, weight, size))
        tests = (atom for atom in free_atoms(weight) if atom.operation == "zero" and atom.depth and atom is not ends)
        same = [test for test in tests if context.entails(equal(test, ends), lemmas)]
        return replaced(
            context, weight, [Equation(test, ends, context.conclude(equal(test, ends), *lemmas)) for test in same]
        )
    return unchanged(weight)


def _as_paths(context: Context, atom: Atom) -> Equation | None:
    """That half the letters are 1s says that the path ends at height 0, and only this can an automaton read."""
    if (alphabet := Alphabet.of(atom)) is None:
        return None
    each = partial(_with_heights, alphabet=alphabet, size=atom.parts[2])
    step = alphabet.sums(atom.at(OBJECT)).termwise(context, each, atom.parts[2])
    return None if step.is_trivial else step


def by_content_first(context: Context, goal: Condition) -> Theorem | None:
    """Where a weight has no variable but the size, an automaton is tried before."""
    sums = filter(None, (Distribution.of(atom) for atom in subterms(goal) if Alphabet.of(atom)))
    return by_content(context, goal) if any(each.weight.variables - {OBJECT, SIZE} for each in sums) else None


def by_content(context: Context, goal: Condition) -> Theorem | None:
    if goal.operation != "zero" or not any(map(Alphabet.of, subterms(goal))):
        return None
    try:
        step = everywhere(context, goal.parts[0], _of_words, "over")
    except GaveUp:
        if (step := everywhere(context, goal.parts[0], _as_paths, "over")).is_trivial:
            raise
    if step.is_trivial:
        return None
    step = chained(context, step, everywhere(context, step.right, as_factorials, "call"))
    return after(context, step, lambda here, rest: here.prove(is_zero(rest)))
