"""Prints docs/library.md from the library's own catalogue. `make docs` runs it."""

from itertools import groupby

from verify.library.catalogue import catalogue

HEAD = """# The library

These are the families and functions that every claim file may use; `verify list [WORD]` prints the same.
A name declared in a file hides the library's. [Proofs](proofs.md#what-is-proved) says which of them can be
proved for every n, and `claims/examples/` has a short claim for each family and construct.

Those that are written in the claim language are shown in full. One with `for` is undefined outside that range.
A name that release 0.1.0 lacked, such as `nth`, is read as a product where a file declares n, t and h.
"""


def page() -> str:
    lines = [HEAD]
    for topic, group in groupby(catalogue(), key=lambda entry: entry.topic):
        entries = list(group)
        lines += [f"## {topic[0].upper()}{topic[1:]}", ""]
        if plain := [entry for entry in entries if not entry.definition]:
            cells = ((entry.usage, " ".join(entry.summary.split())) for entry in plain)
            rows = ("| `{}` | {} |".format(*(cell.replace("|", "\\|") for cell in row)) for row in cells)
            lines += ["| usage | meaning |", "| --- | --- |", *rows, ""]
        if defined := [f"# {entry.summary}\n{entry.source}" for entry in entries if entry.definition]:
            lines += ["```definitions", "\n\n".join(defined), "```", ""]
    return "\n".join(lines)


if __name__ == "__main__":
    print(page(), end="")
