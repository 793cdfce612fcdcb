"""Keeps what was guessed from yielding an erratum.

A paper prints `sum((-1)^k binomial(n, k) for k in 0..n) = 0` with no range, and `verify import` guesses n >= 0. The
claim fails at 0, so narrower ranges are screened, and the ways run again on the first that passes: it "holds from
n = 1". A refutation stands only if narrower ranges fail too, and the reading is not in doubt.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import combinations

from verify.audit.edits import shifted
from verify.audit.exhibits import witness_values
from verify.audit.repairs import SCREENING
from verify.audit.result import Verdict
from verify.audit.verdicts import rule
from verify.blocks.strategy import BlockStrategy
from verify.evaluation.examiner import Examiner
from verify.evaluation.outcome import Outcome, Status, Witness
from verify.evaluation.sweep import Sweep
from verify.language import syntax
from verify.language.printing import as_text
from verify.spec.claim import Claim
from verify.spec.limits import Limits

LATEST_START = 5
Ways = Mapping[str, Outcome]


@dataclass(frozen=True)
class Narrowing:
    where: str
    """Such as "from n = 1". It is empty if the claim is as it was."""
    claim: Claim


def _narrowings(claim: Claim) -> Iterator[Narrowing]:
    """Later starts, and then those with the order of a triangle's indices, in which n is the largest."""
    guessed = claim.guesses.ranges
    names = sorted((x.name for x in claim.bindings if isinstance(x.domain, syntax.Range)), key=lambda x: (x == "n", x))
    pairs = [pair for pair in combinations(names, 2) if pair[0] in guessed]
    orders = [
        syntax.Compare((sign,), tuple(syntax.Variable(x, True) for x in pair)) for pair in pairs for sign in ("<=", "<")
    ]
    groups = list(dict.fromkeys([*((name,) for name in guessed), guessed]))
    starts = [(by, group) for by in range(1, LATEST_START + 1) for group in groups]
    tried = [(*start, None) for start in starts[: 2 * len(groups)]]
    ordered = [(*start, order) for start in ((0, ()), *starts[: len(groups)]) for order in orders[:6]]
    for by, group, order in (*tried, *ordered, *((*start, None) for start in starts[2 * len(groups) :])):
        bindings, lows = list(claim.bindings), []
        for at, clause in enumerate(bindings):
            if clause.name in group and isinstance(clause.domain, syntax.Range):
                bindings[at] = replace(
                    clause, domain=replace(clause.domain, low=(low := shifted(clause.domain.low, by)))
                )
                lows.append(f"{clause.name} = {as_text(low)}")
        where = [f"from {', '.join(lows)}"] * bool(lows)
        if order:
            earlier = bindings[-1].condition
            bindings[-1] = replace(bindings[-1], condition=syntax.Logic("and", earlier, order) if earlier else order)
            where.append(f"for {as_text(order)}")
        if where:
            yield Narrowing(" ".join(where), replace(claim, bindings=tuple(bindings), premises=()))


def narrowing(claim: Claim, witness: Witness | None) -> Narrowing | None:
    """What to judge in place of a claim that has this witness, or is undefined. None if that cannot be told."""
    failing = None
    for each in _narrowings(claim):
        status = Sweep(Examiner(each.claim, SCREENING, BlockStrategy(SCREENING)), SCREENING.order).run().status
        if status is Status.PASSED:
            return each
        failing = failing or (each if status is Status.REFUTED else None)
    return Narrowing("", claim) if failing and witness else failing


def keeps(narrower: Narrowing, witness: Witness) -> bool:
    """Whether the witness's case is still one of the claim."""
    examiner = Examiner(narrower.claim, Limits())
    return not narrower.where or Sweep(examiner, 0).case_of(witness_values(examiner, witness)) is not None


@dataclass(frozen=True)
class Ruling:
    verdict: Verdict
    message: str
    ways: Ways
    witness: Witness | None = None
    statement: int = 0
    """The statement that failed, even if that yields no refutation."""
    holds_only: str = ""


def ruled(claim: Claim, ways: Ways, narrowed: tuple[str, Ways] | None) -> Ruling:
    """`narrowed` has where the claim was judged again, and the outcomes there."""
    failure = rule(ways).message
    where, ways = narrowed or ("", ways)
    verdict, message, witness = rule(ways)
    at, guessed = witness.statement if witness else 0, ", ".join(claim.guesses.ranges)

    def withheld(verdict: Verdict, message: str) -> Ruling:
        doubt = Outcome(Status.ERROR if verdict is Verdict.ERROR else Status.GAVE_UP, message, doubt=True)
        failed = (Status.REFUTED, Status.ERROR)
        return Ruling(verdict, message, {way: doubt if x.status in failed else x for way, x in ways.items()}, None, at)

    if witness and claim.ambiguity and not claim.imported:
        return withheld(Verdict.ERROR, f"{claim.ambiguity}\nin its usual reading it is {message}")
    if witness and (doubt := claim.guesses.reading or claim.ambiguity.partition("\n")[0]):
        return withheld(Verdict.INCONCLUSIVE, f"as read it is {message}; but the reading was guessed: {doubt}")
    if witness and guessed and not narrowed:
        return withheld(Verdict.INCONCLUSIVE, f"it is {message}; but the range of {guessed} was guessed")
    if verdict is Verdict.ERROR and (claim.imported or guessed) and _is_undefined(ways):
        return withheld(Verdict.INCONCLUSIVE, f"as it was read, it has no value: {message}")
    if where and verdict in (Verdict.PROVED, Verdict.CHECKED):
        # A certificate for the narrower claim is none for the claim in the file.
        passed = {
            way: Outcome(Status.PASSED, f"proved {where}") if x.status is Status.PROVED else x
            for way, x in ways.items()
        }
        first = re.sub(r"^.*?:\d+:\d+: ", "", failure.partition("\n")[0])
        message = f"holds {where} ({verdict}); the range of {guessed} was guessed, and the rest of it fails: {first}"
        # To leave out all of k > n is to leave out too much, if the paper meant it.
        return Ruling(Verdict.INCONCLUSIVE if "<" in where else Verdict.CHECKED, message, passed, holds_only=where)
    remark = f"; the range of {guessed} was guessed, but it fails from later starts too" * bool(witness and guessed)
    return Ruling(verdict, message + remark, ways, witness, at)


def _is_undefined(ways: Ways) -> bool:
    """Whether the error is the claim's. A contradiction, a crash or a fault of the product stays an error."""
    errors = [outcome for outcome in ways.values() if outcome.status is Status.ERROR]
    return bool(errors) and not any(outcome.figures.get("fault") for outcome in errors)
