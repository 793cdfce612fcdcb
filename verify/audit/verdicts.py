"""From the outcomes of the ways to one verdict. Ways that contradict each other are an error, never a vote."""

from collections.abc import Mapping
from typing import NamedTuple

from verify.audit.result import Verdict
from verify.evaluation.outcome import Outcome, Status, Witness
from verify.language.shortening import first_clause, shortened

SHOWN = 200
_GROUNDS = {
    "sample": "the plain evaluator confirms it on a sample of the objects",
    "derivation": "the kernel confirms the sums that are too large to visit",
}


class Ruling(NamedTuple):
    verdict: Verdict
    message: str
    witness: Witness | None = None


def rule(ways: Mapping[str, Outcome]) -> Ruling:
    def having(*statuses: Status) -> dict[str, Outcome]:
        return {way: outcome for way, outcome in ways.items() if outcome.status in statuses}

    witnesses = {way: outcome.witness for way, outcome in having(Status.REFUTED).items() if outcome.witness}
    for way, witness in witnesses.items():
        for other, outcome in having(Status.PROVED, Status.PASSED).items():
            if outcome.passes(witness):
                clash = f"{way} finds the claim {witness.summary()}, but {other} finds it true there"
                return Ruling(Verdict.ERROR, f"the ways contradict each other: {clash}")
    # A small counterexample comes before whatever is undefined on a large random object.
    for way, outcome in having(Status.ERROR).items():
        if way != "fuzz" or not witnesses:
            return Ruling(Verdict.ERROR, outcome.detail)
    if witnesses:
        witness = min(witnesses.values(), key=lambda each: each.rank)
        left, right = shortened(witness.left, SHOWN), shortened(witness.right, SHOWN)
        message = f"{witness.summary()}: the left side is {left} and the right side is {right}"
        finders = [ways[way] for way in witnesses if witnesses[way] == witness]
        return Ruling(Verdict.REFUTED, "; ".join([message, *_remarks(finders)]), witness)
    for outcome in ways.values():
        if outcome.doubt:
            return Ruling(Verdict.INCONCLUSIVE, outcome.detail)
    for outcome in having(Status.PROVED).values():
        return Ruling(Verdict.PROVED, outcome.detail)
    if passed := having(Status.FOLLOWS, Status.PASSED):
        parts = [f"{way}: {first_clause(outcome.detail)}" for way, outcome in passed.items()]
        parts += [
            f"not proved: {outcome.detail}" for way, outcome in having(Status.GAVE_UP).items() if way == "symbolic"
        ]
        return Ruling(Verdict.CHECKED, "; ".join(parts))
    reasons = having(Status.GAVE_UP) or ways
    return Ruling(Verdict.INCONCLUSIVE, "; ".join(dict.fromkeys(outcome.detail for outcome in reasons.values())))


def _remarks(finders: list[Outcome]) -> list[str]:
    """What a reader of a refutation should also know: that it rests on less than a listing, and any hint."""
    grounds = {finder.figures.get("confirmed") for finder in finders}
    remarks = [_GROUNDS[ground] for ground in _GROUNDS if ground in grounds and grounds <= _GROUNDS.keys()][:1]
    remarks += ["it rests on saved shards"] * all("saved_shards" in finder.figures for finder in finders)
    return remarks + [finder.figures["hint"] for finder in finders[:1] if "hint" in finder.figures]
