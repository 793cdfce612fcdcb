"""The tactics for families that grow by insertion. Each derivation is replayed by the kernel."""

from pathlib import Path

import pytest
from support import derived

from verify.errors import Undecided

TRUE, FALSE = (
    part.strip().split("\n---\n") for part in Path(__file__).with_name("insertions.txt").read_text().split("\n===\n")
)


def sampled(texts, quick):
    marks = [[] if at in quick else [pytest.mark.soundness] for at in range(len(texts))]
    return [
        pytest.param(text, id=text.splitlines()[-1][7:70], marks=mark) for text, mark in zip(texts, marks, strict=True)
    ]


@pytest.mark.parametrize("text", sampled(TRUE, (1, 2, 5, 7, 13, 16)))
def test_a_true_claim_is_derived(text):
    assert derived(text)["parts"][0]["sketch"]


@pytest.mark.parametrize("text", sampled(FALSE, (2, 4, 9, 10)))
def test_a_claim_that_fails_late_or_is_undefined_is_never_proved(text):
    with pytest.raises(Undecided):
        derived(text, effort=15_000)
