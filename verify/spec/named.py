"""Files that a claim file names. Such a file may be anything on the machine, so no message quotes it, and no
claim lists it, until it has shown itself to be what it was named for."""

from collections.abc import Collection
from pathlib import Path

from verify.errors import ClaimError
from verify.language.snippet import Snippet
from verify.spec import document, files, keys


def shared_file(text: str, path: Path, name: Snippet) -> document.Table:
    """What `include` names: YAML with no keys but those that may be shared."""
    return _table(text, path, name, keys.SHARED, "a file of shared declarations")


def claim_file(path: Path, name: Snippet) -> Path:
    """What `from` and `corrects` name: YAML with the key `claim`, and no key that a claim file cannot have."""
    table = _table(files.decode(files.read_bytes(path), str(path)), path, name, keys.KEYS, "a claim file")
    if not any(_key(key) == "claim" for key, _ in table.pairs):
        raise ClaimError(f"'{name.text}' is not a claim file: it has no key 'claim'", name.place())
    return path


def _key(item: document.Item) -> str:
    return item.value.text.strip().lower() if isinstance(item, document.Text) else ""


def _table(text: str, path: Path, name: Snippet, known: Collection[str], kind: str) -> document.Table:
    def refused(reason: str, fix: str = "") -> ClaimError:
        return ClaimError(f"'{name.text}' is not {kind}: {reason}", name.place(), fix)

    try:
        root = document.read(text, str(path))
    except ClaimError as error:
        where = f" at line {error.place.line}, column {error.place.column}" if error.place else ""
        raise refused(f"it cannot be read as YAML{where}", error.fix) from None
    if not isinstance(root, document.Table):
        raise refused("it does not hold lines of the form 'key: value'")
    for key, _ in root.pairs:
        if _key(key) not in known:
            raise refused(f"its line {key.place.line} has an unknown key", "the keys are " + ", ".join(known))
    return root
