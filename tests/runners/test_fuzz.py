from types import SimpleNamespace

import pytest
from support import way

from verify.runners import fuzz


def test_empty_objects_alone_are_no_pass():
    outcome = way("fuzz", "for: n >= 0, p in permutations(n)\nclaim: n < 1 implies descents(p) = 0")
    assert (outcome.status, "size 0" in outcome.detail) == ("gave_up", True)


def no_module(name):
    raise ImportError(name)


@pytest.mark.parametrize("imported", [no_module, lambda name: SimpleNamespace(_get_local_constants=set)])
def test_the_fuzzer_goes_on_without_the_private_names_of_hypothesis(monkeypatch, imported):
    monkeypatch.setattr(fuzz, "import_module", imported)
    assert way("fuzz", "for: n >= 0, p in permutations(n)\nclaim: len(p) < 12").witness.at["n"] == "12"
