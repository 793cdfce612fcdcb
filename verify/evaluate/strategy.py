"""How an evaluator visits objects and applies D. Each way brings its own strategy, which keeps them independent."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from verify.algebra.grammar import Grammar
from verify.algebra.rational import Scalar
from verify.errors import OutOfReach
from verify.evaluate.scope import Scope
from verify.language import syntax as s
from verify.library.values import Value
from verify.objects import Family

if TYPE_CHECKING:
    from verify.evaluate.evaluator import Evaluator


class Strategy:
    """The plain one: list every object, and differentiate."""

    def __init__(self, most_objects: float) -> None:
        self.most_objects = most_objects
        self.sizes: dict[Family, int] = {}
        """The number of objects met in each family that was visited."""
        self._enclosing = 1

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
        return family.n <= 200 and family.count() * self._enclosing <= self.most_objects

    def listing(self, evaluator: "Evaluator", family: Family) -> Iterator[tuple[Value, int]]:
        if not self.can_list(family):
            raise OutOfReach(f"{family} is larger than the limit of {self.most_objects} objects")
        enclosing, steps = self._enclosing, evaluator.steps
        self._enclosing *= max(1, family.count())
        try:
            for seen, member in enumerate(family, 1):
                self.sizes[family] = max(seen, self.sizes.get(family, 0))
                yield member, 1
                evaluator.steps = steps
        finally:
            self._enclosing = enclosing

    def derive(self, grammar: Grammar, word: Scalar, times: int) -> Scalar:
        return grammar.derive(word, times)
