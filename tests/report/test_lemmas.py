"""The lemmas that an audit adds are counted, and drawn, apart from the source's own statements."""

from verify.audit.result import Result, Verdict
from verify.report import drawings, text
from verify.report.contents import Entry


def entry(name, verdict, *premises):
    return Entry(Result(name, name, Verdict(verdict), ""), None, {}, None, name, premises=premises)


FIRST = entry("first", "proved")
STEP = entry("lemmas/step", "proved", FIRST)
SECOND = entry("second", "proved", STEP)
THEOREM = entry("theorem", "checked", SECOND, STEP)
ENTRIES = [FIRST, STEP, SECOND, THEOREM]


def test_lemmas_are_counted_apart():
    assert text.lemma_lines([each.result for each in ENTRIES]) == [
        "The source has 3 statements: 2 proved, 1 checked, 0 refuted.",
        "The audit adds 1 lemma: 1 proved, 0 checked, 0 refuted.",
    ]
    assert text.lemma_lines([FIRST.result]) == []


def test_the_short_graph_passes_through_lemmas_and_drops_implied_arrows():
    (whole,), (short,) = drawings.graphs(ENTRIES), drawings.graphs(ENTRIES, lemmas=False)
    assert [graph.count('class="head"') for graph in (whole, short)] == [4, 2]
    assert ('class="proved lemma"' in whole, "step" in short, 'class="checked"' in short) == (True, False, True)
