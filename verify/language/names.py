"""What each name means at one point of a claim."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum, auto

from verify.errors import ClaimError, Place, TwoReadings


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


class Sort(Enum):
    """What is known of a value before anything is evaluated."""

    UNKNOWN = auto()
    INTEGER = auto()
    NATURAL = auto()
    """An integer from 0 up."""
    WORD = auto()
    WORDS = auto()
    """A family of words."""


@dataclass(frozen=True)
class Meaning:
    """`arities` is empty for a name that takes no brackets, and None when any number of arguments will do."""

    role: Role
    arities: tuple[int, ...] | None = ()
    sort: Sort = Sort.UNKNOWN
    letters: frozenset[str] = frozenset()
    """The letters that the value may hold, besides those of its arguments."""
    slots: tuple[tuple[str | None, ...], ...] = ()
    """For each number of arguments, the parameters that are named like letters, with None for the others."""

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
    overloaded: frozenset[str] = field(default=frozenset(), kw_only=True)
    """The letters that a manuscript writes with several fonts or accents, each for a different thing."""
    lenient: bool = field(default=False, kw_only=True)
    """Whether an ambiguous formula that has a usual reading is given that."""
    registered: frozenset[str] = field(default=frozenset(), kw_only=True)
    """The names of a user's Python functions."""

    def of_library(self, name: str, place: Place) -> str:
        """For a notation that stands for a call of the library's function."""
        if name in self.registered:
            raise ClaimError(f"this needs the library's {name}", place, "register your function under another name")
        return name

    def doubt(self, ambiguity: ClaimError) -> None:
        """If this returns, the caller takes the usual reading."""
        if not self.lenient:
            raise TwoReadings(ambiguity.cause, ambiguity.place, ambiguity.fix)

    def get(self, name: str) -> Meaning | None:
        return self.meanings.get(name)

    def declaring(self, meanings: Mapping[str, Meaning]) -> "Names":
        return replace(self, meanings={**self.meanings, **meanings})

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


def within_scope(name: str, fix: str) -> str:
    """The fix for a name that is not declared. If it is a usual name in analysis, that comes first."""
    if name in ("pi", "e", "zeta"):
        return f"real constants are out of scope. If it is none, {fix}"
    return f"limits are out of scope. If it is none, {fix}" if name in ("lim", "limit", "limsup", "liminf") else fix
