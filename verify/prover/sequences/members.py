"""An object of unknown size, seen only through counters: sums, over its sites, of something local."""

from dataclasses import dataclass, field

from verify.objects import shapes
from verify.prover.refusal import Refusal
from verify.prover.sequences.cases import Context
from verify.prover.sequences.facts import Facts
from verify.prover.sequences.linear import Affine, Constraint, Guard, joined, nonnegative, whole, zero

FAR = 1_000
WORD_SHAPES = (shapes.Peaked, shapes.OneCycle, shapes.Free, shapes.Excursions, shapes.Staircase)


@dataclass(frozen=True)
class Counter:
    """The sum of `amount` over the sites that meet `guard`. With `on_cycles`, the sites are a permutation's cycles."""

    guard: Guard
    amount: Affine
    on_cycles: bool = False


@dataclass(frozen=True)
class Sized:
    """A block or a cycle, of which only the size may be asked."""

    size: Affine


@dataclass(eq=False)
class Member:
    """A site is a position of a word, a vertex of a tree, or a block or part. These unknowns describe it."""

    facts: Facts
    shape: shapes.Decomposition
    size: Affine
    counters: dict[Counter, str] = field(default_factory=dict)
    entries: dict[str, tuple[str, int]] = field(default_factory=dict)
    """The unknown for each entry that is read, with its anchor ("site", "first" or "last") and its offset."""
    factorials: dict[str, tuple[Affine, int]] = field(default_factory=dict)
    """Letters that stand, at each site that they weight, for a power of a factorial."""
    records: dict[str, tuple[int, int]] = field(default_factory=dict)
    """Entries that are 1 at a record and 0 elsewhere: the side's bit, and 1 for a maximum or -1 for a minimum."""
    rival: tuple[Affine, Affine] | None = None
    """A second position and its entry, while the site is being compared with those."""
    at_site: bool = False
    known_extent: int | None = None

    def __post_init__(self) -> None:
        self.site = self.facts.fresh("site")
        """A position or a vertex."""
        self.extent = self.facts.fresh("extent")
        """A degree, or the size of a block, part or cycle."""
        self.span = self.facts.fresh("span")
        """The length of the word, or the size of the object, as counters refer to it."""
        least = 0 if isinstance(self.shape, shapes.Branching) else 1
        self.facts.standing[self.extent] = (nonnegative(Affine.of(self.extent) - least),)
        lists = isinstance(self.shape, shapes.Blocks) and self.shape.lists
        self.block: Member | Sized = (
            Member(self.facts, shapes.Peaked(), Affine.of(self.extent)) if lists else Sized(Affine.of(self.extent))
        )

    @property
    def length(self) -> Affine:
        match self.shape:
            case shapes.Peaked(copies):
                return self.size * copies
            case shapes.Excursions():
                return self.size * 2
        return self.size

    @property
    def has_cycles(self) -> bool:
        return isinstance(self.shape, shapes.OneCycle) or (
            isinstance(self.shape, shapes.Peaked) and self.shape.has_cycles
        )

    @property
    def own_entry(self) -> Affine:
        return self._entry("site", 0)

    @property
    def second_image(self) -> Affine:
        """p[p[i]]. It is no neighbour of any entry, so only the decomposition into cycles can read it."""
        return self._entry("site", FAR)

    def record(self, side: int, sign: int) -> Affine:
        name = f"{self.site}_record_{side + sign}{'x' * (sign > 0)}"
        self.entries[name], self.records[name] = ("site", 0), (side, sign)
        self.facts.standing[name] = nonnegative(Affine.of(name)), nonnegative(-Affine.of(name) + 1)
        return Affine.of(name)

    def entry(self, context: Context, position: Affine) -> Affine:
        if self.rival and position == self.rival[0]:
            return self.rival[1]
        if self.has_cycles and position == self.own_entry and self.at_site:
            site = Affine.of(self.site)
            context.require("a position is in the word", nonnegative(site - 1), nonnegative(self.length - site))
            return self.second_image
        if not isinstance(self.shape, WORD_SHAPES):
            raise Refusal("only the entries of a word of known length can be read by position")
        context.require(
            "an index is in range", whole(position), nonnegative(position), nonnegative(self.length + 1 - position)
        )
        for anchor, origin in (("site", Affine.of(self.site)), ("first", Affine()), ("last", self.length)):
            offset = position - origin
            if not offset.slopes and abs(offset.constant) <= 12:
                return self._entry(anchor, int(offset.constant))
        raise Refusal("an entry is read that is not near the present position or an end")

    def _entry(self, anchor: str, offset: int) -> Affine:
        name = f"{self.site}_{anchor}_{offset + 50}"
        self.entries[name] = anchor, offset
        return Affine.of(name)

    def counter(self, guard: Guard, amount: Affine, on_cycles: bool = False) -> Affine:
        """The unknown for a counter. Its guard may name the size in the outer unknowns, and nothing else of them."""
        if self.length.slopes:
            pivot = self.length.slopes[0][0]
            values = {pivot: (self.length - self.span).solved_for(pivot)}
            guard, amount = joined(constraint.substitute(values) for constraint in guard), amount.substitute(values)
        local = {self.site, self.extent, self.span, *(name for name, (at, _) in self.entries.items() if at == "site")}
        if isinstance(self.block, Member):
            local |= {*self.block.counters.values(), *self.block.entries}
        if not amount.unknowns.union(*(constraint.unknowns for constraint in guard)) <= local:
            raise Refusal("a statistic is not local: what it counts at one place depends on something far away")
        if not self.facts.implies(guard, whole(amount)):
            raise Refusal("a statistic does not count in whole numbers")
        counter = Counter(guard, amount, on_cycles)
        if counter not in self.counters:
            name = self.counters[counter] = self.facts.fresh("count")
            if self.facts.implies(guard, nonnegative(amount)):
                self.facts.standing[name] = (nonnegative(Affine.of(name)),)
        return Affine.of(self.counters[counter])

    def without_probes(self, guard: Guard) -> Guard:
        """A condition on entries near an end says that no site at that end violates it."""
        return joined(
            *(
                self._probe(constraint) if constraint.unknowns & self.entries.keys() else (constraint,)
                for constraint in guard
            )
        )

    def _probe(self, constraint: Constraint) -> Guard:
        places = {name: self.entries[name] for name in constraint.unknowns & self.entries.keys()}
        anchors, least = {anchor for anchor, _ in places.values()}, min(offset for _, offset in places.values())
        if len(anchors) > 1 or "site" in anchors:
            raise Refusal("entries at the two ends of a word are compared")
        moved = constraint.substitute(
            {name: self._entry("site", offset - least) for name, (_, offset) in places.items()}
        )
        site = Affine.of(self.site) - least - (self.length if "last" in anchors else 0)
        return tuple(zero(self.counter((zero(site), other), Affine.of(1))) for other in moved.alternatives())
