"""`report.json`: what it holds, and how it is read back."""

import hashlib
import json
import re
import shlex
from collections.abc import Iterable, Mapping
from itertools import takewhile
from pathlib import Path, PurePosixPath
from typing import Any

from verify.errors import ClaimError
from verify.spec import files

FORMAT = 1
NAME = files.REPORT


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def encoded(data: Any) -> bytes:
    return (json.dumps(data, indent=1) + "\n").encode()


def encoded_certificate(data: Mapping[str, Any]) -> bytes:
    """With each term and step of a derivation on one line."""

    def text(value: object, levels: int) -> str:
        if levels and isinstance(value, dict):
            pairs = (f"{json.dumps(key)}: {text(each, (levels - 1) * (key != 'tree'))}" for key, each in value.items())
            return "{\n" + ",\n".join(pairs) + "}"
        if levels and isinstance(value, list) and not all(isinstance(each, int) for each in value):
            return "[\n" + ",\n".join(text(each, levels - 1) for each in value) + "]"
        return json.dumps(value, separators=(",", ":"))

    return (text(dict(data), 4) + "\n").encode()


def seal(entry: Mapping[str, Any]) -> str:
    """Shows an edit made in passing. Whoever recomputes it still has to get past the kernel and the evaluator."""
    return sha256(json.dumps({key: value for key, value in entry.items() if key != "seal"}, sort_keys=True).encode())


def inside(folder: Path, name: str) -> Path:
    """A file that a report lists. A report from a stranger must not point outside its own folder."""
    path = folder / PurePosixPath(name)
    if not path.resolve().is_relative_to(folder.resolve()):
        raise ClaimError(f"the report names a file outside its folder: {name}")
    return path


def anchors(ids: Iterable[str]) -> list[str]:
    """For each id, a name that is safe in a link and as a file's, and distinct even where case is ignored."""
    found: dict[str, str] = {}
    for name in ids:
        stem = re.sub(r"[^A-Za-z0-9._-]+", "_", name.replace("/", "--"))[:150]
        while stem.lower() in found:
            stem += f"-{sha256(name.encode(errors='surrogateescape'))[:8]}"
        found[stem.lower()] = stem
    return list(found.values())


def made_by(report: Mapping[str, Any]) -> str:
    return str(report["product"]["version"])


def audited_paths(report: Mapping[str, Any]) -> list[str]:
    """The files and folders that the report's command names."""
    return list(takewhile(lambda word: not word.startswith("--"), shlex.split(report["command"])[2:]))


def certificate(folder: Path, entry: Mapping[str, Any]) -> Any:
    if not (name := entry["certificate"]):
        return None
    if not (path := inside(folder, name)).is_file():
        raise ClaimError(f"{name} is missing")
    return json.loads(path.read_bytes())


def read(where: Path) -> dict[str, Any]:
    """`where` is a report's folder or its JSON file."""
    path = where / NAME if where.is_dir() else where
    try:
        data = json.loads(path.read_bytes())
        if data["format"] != FORMAT:
            raise ClaimError(
                f"{path} has format {data['format']}, and this release reads format {FORMAT}", fix="upgrade verify"
            )
        for entry in data["claims"]:
            entry["id"] + entry["verdict"], [dict(way)["outcome"] for way in entry["ways"].values()]
    except OSError as error:
        raise ClaimError(f"{path} cannot be read: {error.strerror}") from None
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise ClaimError(f"{path} is not a report of verify ({error!r})") from None
    return dict(data)
