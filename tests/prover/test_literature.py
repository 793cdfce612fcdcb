"""Classes of statements that the literature prints, and variants of them that fail late or are undefined."""

from pathlib import Path

import pytest
from support import derived

from verify.errors import Undecided
from verify.spec.limits import Limits


def named(text):
    name = text.splitlines()[0].removeprefix("# ")
    return pytest.param(text, id=name, marks=[] if name.endswith("(quick)") else [pytest.mark.soundness])


TRUE, FALSE = (
    list(map(named, part.split("\n---\n")))
    for part in Path(__file__).with_name("literature.txt").read_text().split("\n===\n")
)


@pytest.mark.parametrize("text", TRUE)
def test_a_true_claim_is_derived_at_the_default_effort(text):
    assert derived(text, effort=Limits().effort)["parts"][0]["sketch"]


@pytest.mark.parametrize("text", FALSE)
def test_a_false_variant_is_never_proved(text):
    with pytest.raises(Undecided):
        derived(text, effort=Limits().effort)
