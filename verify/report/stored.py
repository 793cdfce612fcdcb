"""`report.json`: what it holds, and how it is read back."""

import hashlib
import json
from pathlib import Path, PurePosixPath
from typing import Any

from verify.errors import ClaimError

FORMAT = 1
NAME = "report.json"


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def encoded(data: Any) -> bytes:
    return (json.dumps(data, indent=1) + "\n").encode()


def seal(entry: dict[str, Any]) -> str:
    """Shows an edit made in passing. Whoever recomputes it still has to get past the kernel and the evaluator."""
    return sha256(json.dumps({key: value for key, value in entry.items() if key != "seal"}, sort_keys=True).encode())


def inside(folder: Path, name: str) -> Path:
    """A file that a report lists. A report from a stranger must not point outside its own folder."""
    path = folder / PurePosixPath(name)
    if not path.resolve().is_relative_to(folder.resolve()):
        raise ClaimError(f"the report names a file outside its folder: {name}")
    return path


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
            str(entry["id"]), str(entry["verdict"]), [dict(way)["outcome"] for way in entry["ways"].values()]
    except OSError as error:
        raise ClaimError(f"{path} cannot be read: {error.strerror}") from None
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise ClaimError(f"{path} is not a report of verify ({error!r})") from None
    return dict(data)
