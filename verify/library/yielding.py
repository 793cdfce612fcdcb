"""Library names that yield to a file's own names.

`nth(1 + x)` is a product in a file that declares n, t and h, and was one before the library had `nth`. So that the
library can grow without changing any file, a name added after release 0.1.0 counts only where no other reading
exists, and is never a part of a longer word.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from verify.language.names import Meaning, Names

YIELDING = frozenset(
    {
        *("arcsinh", "arctanh", "cot", "coth", "csc", "csch"),
        "cyclotomic",
        "fibonacci",
        "harmonic",
        "hypergeometric",
        "hypergeometric_0F1",
        "hypergeometric_1F1",
        "hypergeometric_3F2",
        "multinomial",
        "nth",
        "q_pochhammer",
        "q_pochhammer_inf",
    }
)
REGISTRABLE = frozenset(
    {"first_terms", "integer_partitions", "lattice_paths", "multiset_permutations", "numerator", "rooted_trees"}
)
"""The other names added since then. A program may have registered a function of its own under one."""


@dataclass(frozen=True)
class LibraryNames(Names):
    yielding: Mapping[str, Meaning] = field(default_factory=dict)

    def get(self, name: str) -> Meaning | None:
        if name in self.yielding and not any(self.splits(name)):
            return self.yielding[name]
        return super().get(name)
