"""How an evaluator visits objects and applies D. Each way brings its own strategy, which keeps them independent."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from verify.algebra.grammar import Grammar
from verify.algebra.rational import Scalar
from verify.errors import OutOfReach
from verify.evaluation.scope import Scope
from verify.language import syntax as s
from verify.library.values import Value
from verify.objects import Family

if TYPE_CHECKING:
    from verify.evaluation.evaluator import Evaluator


class Strategy:
    """The plain one: list every object, and differentiate."""

    def __init__(self, most_objects: float) -> None:
        self.most_objects = most_objects
        self.sizes: dict[Family, int] = {}
        """The number of objects met in each family that was visited."""
        self.smallest_first = False
        """Set to have each kind of object represented by its first, as a witness must be."""
        self.enclosing = 1
        """How many times the loops over objects that are now open will come to the present point."""

    def total(self, evaluator: "Evaluator", node: s.Comprehension, family: Family, scope: Scope) -> Value | None:
        """The value of a comprehension whose first clause runs over the family, if it is known without a visit."""
        return None

    def classes(
        self, evaluator: "Evaluator", node: s.Comprehension, family: Family, scope: Scope, given: bool = False
    ) -> Iterable[tuple[Value, int]]:
        """Objects with multiplicities, each standing for that many on which the rest of `node` behaves alike.

        With `given`, the clauses are those of the claim's `for`.
        """
        return self.listing(evaluator, family)

    def can_list(self, family: Family) -> bool:
        return family.n <= 200 and family.count() * self.enclosing <= self.most_objects

    def listing(self, evaluator: "Evaluator", family: Family) -> Iterator[tuple[Value, int]]:
        if not self.can_list(family):
            raise OutOfReach(f"{family} is larger than the limit of {self.most_objects} objects")

        def members() -> Iterator[tuple[Value, int]]:
            for seen, member in enumerate(family, 1):
                self.sizes[family] = max(seen, self.sizes.get(family, 0))
                yield member, 1

        return self.visiting(evaluator, members(), family.count())

    def visiting(
        self, evaluator: "Evaluator", members: Iterable[tuple[Value, int]], count: int
    ) -> Iterator[tuple[Value, int]]:
        """The work on objects has its own limit, so it is not charged to the evaluator's steps."""
        enclosing, steps = self.enclosing, evaluator.steps
        self.enclosing *= max(1, count)
        try:
            for member in members:
                yield member
                evaluator.steps = steps
        finally:
            self.enclosing = enclosing

    def derive(self, grammar: Grammar, word: Scalar, times: int) -> Scalar:
        return grammar.derive(word, times)
