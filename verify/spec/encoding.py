"""Tells when the text of a file is a guess."""

import codecs
from pathlib import Path


def encoding_warnings(saved: bytes, path: Path) -> list[str]:
    """Bytes that are not Unicode do not say which code page they are in."""
    if saved.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) or b"\0" in saved[:100]:
        return []
    try:
        saved.decode("utf-8")
    except UnicodeDecodeError as error:
        line = saved.count(b"\n", 0, error.start) + 1
        return [
            f"{path}:{line}: this is not UTF-8, and was read as Windows-1252; if it looks garbled, save it as UTF-8"
        ]
    return []
