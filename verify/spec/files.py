"""Finds claim files, and reads them however they were saved."""

import codecs
import re
from collections.abc import Iterable
from pathlib import Path

from verify.errors import ClaimError, Place

MAX_BYTES = 1_000_000
SUFFIXES = (".yaml", ".yml")
REPORT = "report.json"
COPIES = "claims"
STAGING = ".verify-writing"
"""A report's folder holds these: its results, its copy of the claims, and files that are not yet in place."""
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_TELLS_OF_UTF8 = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xe2[\x80-\xbf]{2}")
_STRAY = re.compile("[\udc80-\udcff]")
_ODD_SPACES = re.compile("[\u00a0\u2000-\u200a\u202f\u205f\u3000]")


def is_claim_file(path: Path) -> bool:
    return path.suffix.lower() in SUFFIXES and not path.name.startswith(("_", "."))


def holds_copies(folder: Path) -> bool:
    """Whether this is a report's copy of the claims."""
    if folder.name != COPIES:
        return False
    try:
        with (folder.parent / REPORT).open("rb") as report:
            return re.search(rb'"product":\s*\{\s*"name":\s*"verify"', report.read(200)) is not None
    except OSError:
        return (folder.parent / STAGING).is_dir()


def bundled() -> Path:
    """The claims that ship with the package. In a checkout they lie beside it."""
    package = Path(__file__).parent.parent
    return package / "bundled" if (package / "bundled").is_dir() else package.parent / "claims"


def natural_order(text: str) -> tuple[tuple[str | int, ...], str]:
    """Sorts `eq-4.9` before `eq-4.10`."""
    return tuple(int(part) if at % 2 else part for at, part in enumerate(re.split("([0-9]{1,99})", text))), text


def find(paths: Iterable[Path]) -> dict[str, Path]:
    """Each claim's file by its id. Where two files would share an id, each gets its whole path instead.

    The copies in a report that lies below a path are passed over.
    """
    found: dict[Path, tuple[str, Path]] = {}
    for path in paths:
        if not path.exists():
            raise ClaimError(f"{path} does not exist")
        for file in sorted(path.rglob("*")) if path.is_dir() else [path]:
            below = file.relative_to(path) if path.is_dir() else Path(file.name)
            hidden = any(part.startswith(".") for part in below.parts) or any(
                holds_copies(path / folder) for folder in below.parents[:-2]
            )
            if not file.is_dir() and ((is_claim_file(file) and not hidden) or (file == path and file.name[0] != "_")):
                found.setdefault(file.absolute(), (below.with_suffix("").as_posix(), file))
    uses: dict[str, int] = {}
    for name, _ in found.values():
        uses[name] = uses.get(name, 0) + 1
    named = {name if uses[name] == 1 else file.as_posix(): file for name, file in found.values()}
    return dict(sorted(named.items(), key=lambda pair: natural_order(pair[0])))


def beside(origin: Path, name: str, place: Place) -> Path:
    """The file that `name` means in the file `origin`, with or without its extension."""
    for suffix in (*SUFFIXES, ""):
        try:
            if (path := origin.parent / (name.replace("\\", "/") + suffix)).is_file():
                return path
        except (OSError, ValueError):
            break
    if any(map(holds_copies, origin.absolute().parents)):
        # A report leaves out a file that is not what it was named for. Reading it fails, as it did at first.
        return origin.parent / name
    raise ClaimError(f"there is no file '{name}' beside {origin.name}", place, "paths are relative to this file")


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = f"the file cannot be read: {getattr(error, 'strerror', error)}"
        raise ClaimError(cause, Place(str(path), 1, 1)) from None
    if len(data) > MAX_BYTES:
        raise ClaimError(f"the file is larger than the limit of {MAX_BYTES} bytes", Place(str(path), 1, 1))
    return data


def decode(data: bytes, path: str) -> str:
    """The text, with plain line ends and spaces. What is not Unicode is taken to be Windows-1252."""
    encodings = [encoding for mark, encoding in _MARKS if data.startswith(mark)][:1]
    if not encodings and b"\0" in data[:100]:
        encodings = ["utf-16-be" if data[:100:2].count(0) > data[1:100:2].count(0) else "utf-16-le"]
    if not encodings and _TELLS_OF_UTF8.search(data):
        # Text pasted from two sources: only the bytes that are not UTF-8 are read as Windows-1252.
        text = data.decode("utf-8", "surrogateescape")
        return normalise(_STRAY.sub(lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252", "replace"), text))
    for encoding in encodings or ["utf-8", "cp1252"]:
        try:
            return normalise(data.decode(encoding))
        except UnicodeDecodeError as error:
            line = data[: error.start].count(b"\n") + 1
    raise ClaimError("the file is not text in a known encoding", Place(path, line, 1), "save it as UTF-8")


def normalise(text: str) -> str:
    text = re.sub("\r*\n|[\r\x85\u2028\u2029]", "\n", text.replace("\ufeff", "").rstrip("\x1a"))
    text = _ODD_SPACES.sub(" ", text)
    return re.sub("(?m)^[ \t]+", lambda indent: indent.group().expandtabs(4), text).replace("\t", " ")
