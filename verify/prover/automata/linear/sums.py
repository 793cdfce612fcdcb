"""The sum of a weight that an automaton reads, over compositions or over words with any number of letters.

For x^len(c) on compositions the automaton has one state, and each part has the matrix x. The hypotheses are those on
the run, and that V is a power series with V = 1 + V x t / (1 - t) that starts at 1. The sum over the compositions of n
is then the coefficient of t^n in V, by induction on n. With more states there is one such series for each.
"""

from collections.abc import Sequence

from verify.kernel import splitting
from verify.kernel.calculus import coefficient, regular
from verify.kernel.conditions import FALSE, both, equal, nonnegative, sequence
from verify.kernel.families import Family, Word, member, over
from verify.kernel.logic import Theorem
from verify.kernel.splitting import MOST_SYMBOLS, Spelling
from verify.kernel.terms import ZERO, Atom, Condition, Sort, Term, variable
from verify.prover.automata.accumulators import SITE, WORD
from verify.prover.automata.linear import compositions, words
from verify.prover.automata.linear.parts import Classes
from verify.prover.automata.linear.products import Reading
from verify.prover.automata.linear.steps import by_induction, exchanged, if_zero
from verify.prover.automata.matrices import dot
from verify.prover.tactics import infer
from verify.prover.tactics.infer import Postponed

Growth = words.Words | compositions.Compositions
_SIZE, _PLACE = variable("the size of a word"), variable("the series", Sort.FORMULA)


def is_linear(name: str, sizes: Sequence[Term]) -> bool:
    """Whether the family is one of these. The kernel spells words with few letters, by a symbol for each."""
    return name == "compositions" or (name == "words" and not 0 < (sizes[1].whole or 0) <= MOST_SYMBOLS)


def spelling(name: str, p: Term, sizes: Sequence[Term], classes: Sequence[int] = (1, 1), rise: Term = ZERO) -> Spelling:
    """As the kernel's, with these families too. Their equations split a word after its first entry."""
    if not is_linear(name, sizes):
        return splitting.spelling(name, p, sizes, classes, rise)
    word = member(Family(name, tuple(sizes)), p)
    assert isinstance(word, Word)
    return words.spelling(word, sizes[1]) if name == "words" else compositions.spelling(word, Classes(*classes))


def summed(reading: Reading, classes: Sequence[int], t: Atom, series: Sequence[Term]) -> Theorem:
    """There is a series for each state: the sums of that entry of the row."""
    product, (n, *_), end = reading.product, reading.product.sizes, reading.product.automaton.end
    growth: Growth = (
        words.Words(product, t) if product.name == "words" else compositions.Compositions(product, t, Classes(*classes))
    )
    hypotheses = [reading.start, reading.end, *reading.steps, *map(nonnegative, product.sizes)]
    hypotheses += _equations(growth, series)
    conclusion = equal(over(product.name, WORD, reading.weight, *product.sizes), coefficient(t, n, dot(series, end)))

    def derive() -> Theorem:
        if FALSE in hypotheses:
            return infer.follows([FALSE], conclusion, ())
        unknowns = [variable(f"the series of state {c}", Sort.FORMULA) for c in product.places]
        sums = infer.instance(_for_each_size(growth, unknowns), [(_SIZE, n), *zip(unknowns, series, strict=True)])
        gaps = [product.summed(n, c) - coefficient(t, n, series[c]) for c in product.places]
        lemmas = [reading.weighed(), sums, if_zero(dot(end, gaps), zip(end, gaps, strict=True))]
        return infer.follows(hypotheses, conclusion, lemmas)

    return Postponed((hypotheses, conclusion), derive)


def _equations(growth: Growth, series: Sequence[Term]) -> list[Condition]:
    parts, t = zip(series, growth.product.automaton.start, growth.sides(series), strict=True), growth.t
    return [each for v, a, side in parts for each in (regular(t, v), equal(coefficient(t, ZERO, v), a), equal(v, side))]


def _for_each_size(growth: Growth, series: Sequence[Term]) -> Theorem:
    """The sums of the products over the words of one size are the coefficients of the series."""
    product, t, others = growth.product, growth.t, growth.product.sizes[1:]
    claim = both(*(equal(product.summed(_SIZE, c), coefficient(t, _SIZE, series[c])) for c in product.places))
    lemmas = [infer.replace(_SIZE, claim, _SIZE, ZERO)]
    for c, side in enumerate(growth.sides(series)):
        lemmas.append(infer.seed(product.name, WORD, product.of(product.length(ZERO), WORD, c), others))
        lemmas.append(product.unfolded(ZERO, sequence(SITE, ZERO), c))
        lemmas += exchanged(coefficient(t, _SIZE, _PLACE), {_PLACE: (series[c], side)})
    known = [*_equations(growth, series), *map(nonnegative, others)]
    return by_induction(known, _SIZE, claim, lambda assumed: [*lemmas, *growth.next_size(_SIZE, series, assumed)])
