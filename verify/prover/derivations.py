"""From a claim to a certificate of format 2: the kernel states the goals, and the tactics look for their proofs."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

from verify import kernel
from verify.kernel import derivation
from verify.kernel.families import Unsupported
from verify.kernel.goals import Choices, Goal, Mismatch, goals
from verify.kernel.logic import Theorem, Theory
from verify.language.statement import Statement
from verify.prover.automata.source import by_automaton, of_fixed_size
from verify.prover.counting.carrying import between_families, by_known_sums
from verify.prover.counting.choices import by_choices
from verify.prover.counting.signatures import object_signatures
from verify.prover.counting.tactic import STATEMENTS, each_object
from verify.prover.counting.weights import product_of_labels
from verify.prover.generating import dilation
from verify.prover.generating import tactics as generating
from verify.prover.generating.abel import abel_sums
from verify.prover.generating.binomial_rows import of_binomial_row
from verify.prover.generating.block_ends import has_leader
from verify.prover.generating.counted_columns import down_a_column_of_counts
from verify.prover.generating.filtered_counts import by_sieve
from verify.prover.generating.ratios import by_ratio
from verify.prover.generating.tidying import with_tidy_weights
from verify.prover.induction.closure import divisibility, inequality
from verify.prover.induction.identities import against_extraction, identity, not_zero_once_rewritten
from verify.prover.induction.termination import call_ends
from verify.prover.insertion.filters import by_filters
from verify.prover.insertion.moments import of_moment
from verify.prover.insertion.powers import by_labels, of_small_size
from verify.prover.insertion.quantifiers import has_element
from verify.prover.insertion.tactics import by_insertion, by_products
from verify.prover.matrices.source import by_matrices
from verify.prover.partitions.products import regular_as_quotient
from verify.prover.partitions.tactic import by_last_part
from verify.prover.power_series.degrees import has_degree
from verify.prover.power_series.normal import Source
from verify.prover.power_series.tactics import PowerSeries
from verify.prover.roots.tactic import real_roots
from verify.prover.stirling.powers import of_power_sum
from verify.prover.stirling.rows import of_weighted_row
from verify.prover.stirling.tactic import stirling_sums
from verify.prover.tactics import signs, writing
from verify.prover.tactics.connectives import split_goal, under_quantifiers
from verify.prover.tactics.context import Context, GaveUp, Search, Tactic
from verify.prover.words.tactic import by_content, by_content_first
from verify.spec.claim import Claim
from verify.spec.meaning import digest, meaning
from verify.spec.statement import statement_of

SOURCES: list[Source] = [
    of_small_size,
    by_sieve,
    by_automaton,
    by_labels,
    by_matrices,
    by_filters,
    of_binomial_row,
    *generating.SOURCES,
    of_weighted_row,
    of_power_sum,
    of_moment,
]
TACTICS: list[Tactic] = [
    partial(under_quantifiers, has_element),
    has_degree,
    real_roots,
    has_leader,
    by_known_sums,
    between_families,
    each_object,
    product_of_labels,
    split_goal,
    call_ends,
    by_last_part,
    with_tidy_weights,
    by_insertion,
    by_choices,
    by_content_first,
    dilation.by_columns,
    dilation.against_series,
    stirling_sums,
    against_extraction,
    down_a_column_of_counts,
    generating.coefficient_forms,
    PowerSeries(SOURCES),
    regular_as_quotient,
    generating.by_series,
    by_ratio,
    abel_sums,
    by_products,
    by_content,
    of_fixed_size,
    signs.not_zero,
    not_zero_once_rewritten,
    signs.not_negative,
    inequality,
    divisibility,
    identity,
]
MOST_WIDENINGS = 40


def stated(
    statement: Statement, position: int, letters: Sequence[str], premises: Sequence[Statement] = ()
) -> tuple[Choices, Theory, list[Goal]]:
    """The goals, under the narrowest signatures that the kernel accepts."""
    signatures = object_signatures([statement, *premises])
    newest = objection = ""
    for _ in range(MOST_WIDENINGS):
        choices = tuple(letters), signatures
        try:
            return choices, *goals(statement, position, choices, premises)
        except Mismatch as mismatch:
            newest = newest if mismatch.name in signatures else mismatch.name
            signatures[mismatch.name] = mismatch.fitting
        except kernel.Rejected as reason:
            # A new function is first taken for an integer, and then for each other kind of value in turn.
            other = {"integer": "set", "set": "truth"}.get(signatures[newest].value) if newest else None
            objection = objection or (
                f"the kernel has no rules for {reason}" if isinstance(reason, Unsupported) else str(reason)
            )
            if other is None:
                raise GaveUp(objection) from None
            signatures[newest] = signatures[newest]._replace(value=other)
    raise GaveUp("the kinds of the definitions' values could not be settled")


@contextmanager
def _collecting_rarely() -> Iterator[None]:
    """The search makes millions of small objects and keeps many, on which the garbage collector would waste time."""
    thresholds = gc.get_threshold()
    gc.set_threshold(max(thresholds[0], 100_000))
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


def _inherit(search: Search, earlier: Search) -> None:
    """What was proved for an earlier assertion stands, if all that it may rest on is in this theory too."""
    old, new = earlier.theory, search.theory
    if old.premises == new.premises and old.definitions.items() <= new.definitions.items():
        search.proved |= earlier.proved
        search.notes |= earlier.notes


def _reached(search: Search, wanted: Sequence[Goal]) -> list[Theorem]:
    """The assertion is proved first, since its failure says more than that of a need."""
    contexts = [(Context(search).assuming(*hypotheses), conclusion) for hypotheses, conclusion in wanted]
    for context, goal in (contexts[-1], *contexts[:-1]):
        search.proved[context.facts, goal] = context.prove(goal)
    return [context.prove(goal) for context, goal in contexts]


@_collecting_rarely()
def certify(
    claim: Claim,
    effort: int,
    series_letters: Sequence[str | None],
    premises: Sequence[Claim] = (),
    first: Sequence[Tactic] = (),
) -> dict[str, Any]:
    """Each assertion has its own series letter, or None. Raises `Undecided` if no derivation is found.

    The tactics in `first` are tried before the usual ones.
    """
    statement, assumed, parts = statement_of(claim), [statement_of(premise) for premise in premises], []
    widest_first = sorted((*assumed, statement), key=lambda each: -len(each.letters))
    names = dict.fromkeys(name for each in widest_first for name in each.letters)
    readings = [
        stated(statement, position, sorted(names, key=lambda name: name == outermost), assumed)
        for position, outermost in enumerate(series_letters)
    ]
    searches: list[Search] = []
    for choices, theory, wanted in readings:
        search = Search(theory, [*first, *TACTICS], effort, reserve=2 * effort)
        search.memory[STATEMENTS] = [others[-1][1] for same, _, others in readings if same == choices]
        for earlier in searches:
            _inherit(search, earlier)
        with search.cleanups:
            parts.append(writing.part(search, choices, _reached(search, wanted)))
        searches.append(search)
    return {
        "format": derivation.FORMAT,
        "claim": digest(claim),
        "meaning": meaning(claim),
        "tree": statement.to_json(),
        "premises": [
            {"claim": digest(each), "tree": assumed[at].to_json([statement, *assumed[:at]])}
            for at, each in enumerate(premises)
        ],
        "parts": parts,
    }
