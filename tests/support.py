"""Shorthand for the tests."""

import json
import subprocess
import sys
import textwrap
from pathlib import Path

import hypothesis

import verify
from verify.audit.ways import run_way
from verify.evaluation.series_letter import candidates
from verify.prover import derivations
from verify.spec.limits import DEPTHS
from verify.spec.load import load, load_text
from verify.spec.statement import accept

ROOT = Path(__file__).parent.parent
PAPER = ROOT / "claims" / "chen-fu"


def seeded(examples):
    return hypothesis.settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(hypothesis.HealthCheck),
    )


def claim(text):
    return load_text(textwrap.dedent(text))


def way(name, text, **limits):
    outcome = run_way(name, claim(text), DEPTHS["quick"].changed(limits))
    assert "fault" not in outcome.detail, outcome.detail
    return outcome


def derived(source, *premises, effort=100_000):
    """The certificate that the tactics find for a claim, given as text or a path, once the kernel has replayed it."""
    loaded, *assumed = (load(each) if isinstance(each, Path) else claim(each) for each in (source, *premises))
    letters = [candidates(loaded, statement)[0] for statement in loaded.statements]
    certificate = json.loads(json.dumps(derivations.certify(loaded, effort, letters, assumed)))
    accept(certificate, loaded, assumed)
    return certificate


def value(expression, **declarations):
    return str(verify.evaluate(expression, **declarations))


def write(folder, **files):
    """Each keyword is a file's stem."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (folder / f"{name}.yaml").write_text(textwrap.dedent(text), encoding="utf-8")
    return folder


def command(*words):
    return [sys.executable, "-m", "verify", *map(str, words)]


def run(*words, **options):
    return subprocess.run(command(*words), capture_output=True, text=True, **options)
