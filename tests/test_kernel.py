import contextlib
import json
import random
import re
import subprocess
import sys
import zipfile

import pytest
from support import ROOT

from verify import kernel

# sin^2 + cos^2 = 1, written without the prover.
PYTHAGORAS = {
    "statement": {
        "rule": "system",
        "letters": [],
        "roots": {},
        "functions": {"s": {"start": "0", "slope": "c"}, "c": {"start": "1", "slope": "-s"}},
        "start_scale": "1",
        "slope_scale": "1",
        "left": ["s^2 + c^2", "1"],
        "right": ["1", "1"],
    },
    "proof": {
        "denominator_orders": [0, 0],
        "basis": [{"polynomial": "s^2 + c^2 - 1", "derivative": {"scale": "1", "cofactors": {}}}],
        "difference": {"scale": "1", "cofactors": {"0": "1"}},
    },
}
PASCAL = {
    "rule": "triangle",
    "above": [[1, 0, 0]],
    "below": [[0, 1, 0], [1, -1, 0]],
    "polynomial": "1",
    "first": 0,
    "scale": 1,
    "steps": {"0": "1", "1": "1"},
}


def certificate(*parts):
    return {"format": 1, "claim": "any", "parts": list(parts)}


def changed(statement=(), proof=()):
    return certificate(
        {"statement": PYTHAGORAS["statement"] | dict(statement), "proof": PYTHAGORAS["proof"] | dict(proof)}
    )


def stored():
    """One that release 0.1.0 wrote."""
    with zipfile.ZipFile(ROOT / "tests" / "report" / "released" / "0.1.0-sound.zip") as archive:
        return json.loads(archive.read("certificates/paper--even-derivatives.json"))


def test_certificates_written_by_hand_are_accepted():
    assert kernel.check(certificate(PYTHAGORAS, {"statement": PASCAL, "proof": {}})).claim == "any"


@pytest.mark.parametrize(
    ("forged", "reason"),
    [
        (certificate(), "no parts"),
        (changed({"right": ["2", "1"]}), "difference"),
        (changed({"right": ["2", "1"]}, {"difference": {"scale": "0", "cofactors": {}}}), "scale is 0"),
        (changed({"right": ["2", "1"]}, {"difference": {"scale": "s", "cofactors": {}}}), "may not occur"),
        (
            changed({"left": ["0", "0"], "right": ["2", "1"]}, {"difference": {"scale": "1", "cofactors": {}}}),
            "denominator",
        ),
        (
            changed({"letters": ["x"], "roots": {"r": "x^2"}, "left": ["0", "r - x"], "right": ["0", "1"]}),
            "denominator",
        ),
        (
            changed({"functions": {"s": {"start": "1", "slope": "c"}, "c": {"start": "1", "slope": "-s"}}}),
            "not 0 at the start",
        ),
        (changed({"functions": {"s": {"start": "0", "slope": "c"}, "c": {"start": "1", "slope": "s"}}}), "derivative"),
        (changed({"letters": ["s"]}), "twice"),
        (changed({"left": ["__import__('os')", "1"]}), "not a term"),
        (changed(proof={"difference": {"scale": "1", "cofactors": {"-1": "1"}}}), "no basis element"),
        (changed(proof={"basis": None}), "malformed"),
        (certificate({"statement": PASCAL | {"steps": {"0": "1", "1": "2"}}, "proof": {}}), "does not hold"),
        (certificate({"statement": PASCAL | {"scale": 0, "steps": {}}, "proof": {}}), "scale is 0"),
        (certificate({"statement": PASCAL | {"above": [[1, 0, -3]]}, "proof": {}}), "may be negative"),
    ],
)
def test_each_check_can_fail(forged, reason):
    with pytest.raises(kernel.Rejected, match=reason):
        kernel.check(forged)


def polynomials(node):
    """Each text in a certificate that is a polynomial, as its container and key."""
    for key, child in node.items() if isinstance(node, dict) else enumerate(node):
        if isinstance(child, str) and key not in ("rule", "about"):
            yield node, key
        elif isinstance(child, dict | list) and key != "letters":
            yield from polynomials(child)


def test_an_altered_certificate_is_rejected_or_states_something_else():
    chance, statements = random.Random(0), kernel.check(stored()).statements
    for _ in range(40):
        altered, section = stored(), chance.choice(["statement", "proof"])
        holder, key = chance.choice([place for part in altered["parts"] for place in polynomials(part[section])])
        holder[key] = chance.choice(
            [holder[key] + " + 1", re.sub("^-?", lambda sign: sign.group() + "7*", holder[key], count=1) + " + 3"]
        )
        if key != "scale" or holder["cofactors"]:
            with contextlib.suppress(kernel.Rejected):
                assert kernel.check(altered).statements != statements


def test_only_the_kernel_makes_a_proof():
    with pytest.raises(kernel.Rejected):
        kernel.Proof("claim", "statements", object())


def test_it_runs_alone_on_a_file(tmp_path):
    def status(content):
        (tmp_path / "certificate.json").write_text(json.dumps(content))
        return subprocess.run(
            [sys.executable, ROOT / "verify" / "report" / "templates" / "kernel.py.txt", "certificate.json"],
            cwd=tmp_path,
        ).returncode

    assert (status(stored()), status(changed({"right": ["2", "1"]}))) == (0, 1)
