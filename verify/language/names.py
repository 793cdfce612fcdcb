"""What each name means at one point of a claim."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from enum import Enum, auto


class Role(Enum):
    LETTER = auto()
    LETTER_FAMILY = auto()
    GIVEN = auto()
    LOCAL = auto()
    DEFINITION = auto()
    LIBRARY_DEFINITION = auto()
    PRIMITIVE = auto()
    FORM = auto()
    """A construct with a syntax of its own, such as `sum`, `D` or `subs`."""
    INFINITY = auto()


@dataclass(frozen=True)
class Meaning:
    """`arities` is empty for a name that takes no brackets, and None when any number of arguments will do."""

    role: Role
    arities: tuple[int, ...] | None = ()

    @property
    def callable(self) -> bool:
        return self.arities != ()


COMPREHENSIONS = ("sum", "prod", "all", "any", "min", "max", "count", "word", "det", "cfrac")

FORMS: Mapping[str, Meaning] = {
    **dict.fromkeys(
        ("sum", "prod", "all", "any", "count", "det", "cfrac", "D", "Gen", "subs"), Meaning(Role.FORM, None)
    ),
    "inf": Meaning(Role.INFINITY),
}


@dataclass(frozen=True)
class Names:
    meanings: Mapping[str, Meaning]

    def get(self, name: str) -> Meaning | None:
        return self.meanings.get(name)

    def declaring(self, meanings: Mapping[str, Meaning]) -> "Names":
        return Names({**self.meanings, **meanings})

    def binding(self, names: Iterable[str], role: Role = Role.LOCAL) -> "Names":
        return self.declaring(dict.fromkeys(names, Meaning(role)))

    def splits(self, text: str) -> Iterator[tuple[str, ...]]:
        """The ways to read `text` as declared names side by side. Only the last may be a function."""
        dead_ends: set[int] = set()

        def from_offset(start: int) -> Iterator[tuple[str, ...]]:
            found = text[start:] in self.meanings
            if found:
                yield (text[start:],)
            for end in range(start + 1, len(text)):
                meaning = self.get(text[start:end])
                if meaning and not meaning.callable and end not in dead_ends:
                    for rest in from_offset(end):
                        found = True
                        yield (text[start:end], *rest)
            if not found:
                dead_ends.add(start)

        return from_offset(0)
