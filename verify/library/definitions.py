"""The statistics and named numbers that are written in the claim language, so that users' own fare the same.

They stand in `definitions.txt` and `bijection.txt`, with blank lines between them, under their `[topic]`:

    # 1, 1, 2, 5, 14 from n = 0.
    catalan(n) for n in 0..inf: binomial(2n, n) / (n + 1)

Outside the range after `for`, the value is undefined.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Entry:
    head: str
    domain: str
    value: str
    summary: str
    topic: str
    text: str
    """The definition as the file has it."""

    @property
    def body(self) -> str:
        outside = self.domain.replace(" in ", " not in ", 1)
        return f"undefined() if {outside} else {self.value}" if self.domain else self.value

    @property
    def formula(self) -> str:
        return f"{self.value}, for {self.domain}" if self.domain else self.value


def _entries(name: str) -> Iterator[Entry]:
    topic = ""
    for block in Path(__file__).with_name(name).read_text(encoding="utf-8").strip().split("\n\n"):
        if block.startswith("["):
            topic = block.strip("[]")
            continue
        summary, text = block.removeprefix("# ").split("\n", 1)
        heading, body = " ".join(text.split()).split(": ", 1)
        head, _, domain = heading.partition(" for ")
        yield Entry(head, domain, body, summary, topic, text)


ENTRIES = (*_entries("definitions.txt"), *_entries("bijection.txt"))
