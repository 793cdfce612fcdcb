"""The labelling of a permutation by successions, other ascents and descents.

Give the gaps the letters a, b and c, in that order. The new entry n + 1 turns any gap into b c, and adds c at the front
or b at the end. The exception is the one slot after the entry n, where a stands in the place of that b. So with a
letter z for the whole, the grammar is a -> bc, b -> bc, c -> bc and z -> z (a + c).
For descents by 1, all this is mirrored.
"""

from verify.kernel.conditions import choice, entry, equal, indicator, less, sequence
from verify.kernel.terms import ONE, Term, letter, number, substitute, subterms
from verify.prover.insertion.growth import Distribution
from verify.prover.insertion.labelling import Labelling
from verify.prover.insertion.records import Records
from verify.prover.insertion.runs import OBJECT, SIZE, Run
from verify.prover.insertion.weights import NO_PRODUCT, SITE
from verify.prover.power_series.equations import Equation, chained, proved
from verify.prover.tactics.context import Context, GaveUp


def reads_successions(sums: Distribution) -> bool:
    tests = (atom.parts[0] for atom in subterms(sums.weight) if atom.operation == "zero")
    return sums.name == "permutations" and any(
        [atom.operation for atom in test.atoms] == ["entry"] * 2 and () in test.monomials for test in tests
    )


def labelled_gaps(start: Term, factor: Term, records: Records) -> Labelling:
    a, b, c, z = (letter(f"a{at}", 1) for at in range(1, 5))
    left, right = entry(OBJECT, SITE), entry(OBJECT, SITE + 1)

    def on(first: int, second: int) -> Term:
        pair = sequence(SITE, choice(equal(SITE, 1), number(first), number(second)))
        return substitute(factor, {OBJECT: pair, SITE: ONE})

    values = {a: on(1, 2), b: on(1, 3), c: on(2, 1), z: start}
    ends = a * records.gain(1, 2) + c * records.gain(2, 1)
    if mirrored := on(1, 2) == on(1, 3):
        ends = a * records.gain(2, 1) + c * records.gain(1, 2)
        left, right, values = right, left, {a: on(2, 1), b: on(3, 1), c: on(1, 2), z: start}
    if any(value.variables & {OBJECT, SIZE} for value in values.values()):
        raise GaveUp(NO_PRODUCT)
    label = choice(equal(right, left + 1), a, choice(less(left, right), b, c))
    return Labelling(label, z, {a: b * c, b: b * c, c: b * c, z: z * ends}, values, a - b, mirrored).smallest()


def one_greatest(context: Context, before: bool) -> Equation:
    """That just one slot is after the greatest entry, or before it."""
    places = Run(SITE, indicator(equal(entry(OBJECT, SITE), SIZE)), ONE, SIZE)
    return chained(context, places.shifted(int(before)).reversed, proved(context, places.term, ONE))
