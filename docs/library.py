"""Prints docs/library.md from the library's own catalogue. `make docs` runs it."""

from itertools import groupby

from verify.library.catalogue import catalogue

HEAD = """# The library

These are the families and functions that every claim file may use; `verify list [WORD]` prints the same.
A name declared in a file hides the library's. [Proofs](proofs.md#what-is-proved) says which of them can be
proved for every n, and `claims/examples/` has a short claim for each family and construct.
"""


def page() -> str:
    lines = [HEAD]
    for topic, entries in groupby(catalogue(), key=lambda entry: entry.topic):
        lines += [f"## {topic[0].upper()}{topic[1:]}", "", "| usage | meaning |", "| --- | --- |"]
        for entry in entries:
            meaning = " ".join(entry.summary.split()) + (f" `{entry.definition}`" if entry.definition else "")
            lines.append("| `{}` | {} |".format(*(cell.replace("|", "\\|") for cell in (entry.usage, meaning))))
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    print(page(), end="")
