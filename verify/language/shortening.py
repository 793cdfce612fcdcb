"""Cuts messages and formulas short, and leaves no bracket open."""

_CLOSING = {"(": ")", "[": "]", "{": "}"}


def _still_open(text: str) -> str:
    """The brackets that would close the text."""
    wanted: list[str] = []
    for character in text:
        if character in _CLOSING:
            wanted.append(_CLOSING[character])
        elif wanted and character == wanted[-1]:
            wanted.pop()
    return "".join(reversed(wanted))


def shortened(text: str, width: int) -> str:
    """`word(1, 2, 3, 4, 5)` becomes `word(1, 2, ...)`. The brackets may pass the width."""
    return text if len(text) <= width else text[: width - 3] + "..." + _still_open(text[: width - 3])


def first_clause(text: str) -> str:
    """All before the first semicolon that stands outside brackets."""
    ends = (at for at, character in enumerate(text) if character == ";" and not _still_open(text[:at]))
    return text[: next(ends, None)]
