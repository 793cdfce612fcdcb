"""The value of a sum over a family: the plain evaluator's value of the summand for each kind, times its weight."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace

from verify.algebra.operations import Formula
from verify.algebra.rational import Scalar
from verify.blocks.strategy import BlockStrategy
from verify.decomposition import summands
from verify.decomposition.distributions import Distribution, Kinds, binding
from verify.decomposition.failures import cannot_fail
from verify.decomposition.summands import NoDecomposition, Summand
from verify.errors import ClaimError, OutOfReach, Undecided
from verify.evaluation.evaluator import Evaluator
from verify.evaluation.scope import Scope
from verify.language import syntax
from verify.library.values import Value, as_formula
from verify.objects import Family
from verify.spec.limits import Limits

SMALLEST = 2
"""Smaller objects are listed, since a statistic is often undefined on them."""

Entry = tuple[tuple[Value, ...], Scalar]


@dataclass(frozen=True)
class Table:
    """A distribution from which a sum was taken."""

    summand: Summand
    family: Family
    scope: Scope
    sizes: frozenset[syntax.Variable]
    """The variables that stand in the family's size."""
    kinds: Kinds
    _groups: dict[tuple[int, ...], dict[Hashable, list[Entry]]] = field(default_factory=dict)

    def matching(self, wanted: dict[int, Value]) -> Iterable[Entry]:
        """The kinds in which the statistics at some places have given values. Each k of `= k` then costs little."""
        if (places := tuple(wanted)) not in self._groups:
            groups = self._groups[places] = {}
            for entry in self.kinds.items():
                groups.setdefault(tuple(entry[0][at] for at in places), []).append(entry)
        return self._groups[places].get(tuple(wanted.values()), ())


class Sums:
    def __init__(self, admits: Callable[[Table], bool] = lambda _: True) -> None:
        self.admits = admits
        self.tables: dict[int, Table] = {}
        self.obstacle = ""
        """Why some sum had no decomposition, if one had none."""
        self._read: dict[Hashable, tuple[syntax.Node, Distribution | Undecided]] = {}

    def total(self, evaluator: Evaluator, node: syntax.Comprehension, family: Family, scope: Scope) -> Formula | None:
        if family.n < SMALLEST or node.kind == "prod":
            return None
        try:
            distribution = self._distribution(evaluator, node, family, scope)
            scope = distribution.setting(family.n, scope)
            kinds = distribution.kinds(family.n, scope)
            if (table := self.tables.get(id(kinds))) is None:
                domain = node.clauses[0].domain
                sizes = (domain.arguments[0] if isinstance(domain, syntax.Apply) else domain).free
                if not self.admits(table := Table(distribution.summand, family, scope, sizes, kinds)):
                    return None
            total = _total(evaluator, table, scope)
        except OutOfReach:
            raise
        except (Undecided, ClaimError) as reason:
            self.obstacle = str(reason) if isinstance(reason, Undecided) else "the summand may be undefined"
            return None
        self.tables[id(kinds)] = table
        return total

    def _distribution(
        self, evaluator: Evaluator, node: syntax.Comprehension, family: Family, scope: Scope
    ) -> Distribution:
        if (shape := family.decomposition()) is None:
            raise NoDecomposition(f"{family.name} have no decomposition")
        # A parameter x that is given the letter x makes a direct factor of x^peaks(p), as the letter itself does.
        letters = tuple([x for x in evaluator.claim.letters if scope.local.get(x) is evaluator.letter(x)])
        if (read := self._read.get(key := (evaluator, id(node), shape, letters))) is None:
            try:
                read = node, Distribution(evaluator, summands.read(evaluator.claim, node, shape, letters))
            except NoDecomposition as reason:
                read = node, reason
            self._read[key] = read
        if isinstance(found := read[1], Undecided):
            raise found.with_traceback(None)
        return found


def _total(evaluator: Evaluator, table: Table, scope: Scope) -> Formula:
    (*tests, term), names = table.summand.outer, list(table.summand.named)
    wanted: dict[int, Value] = {}
    for test in tests:
        match test:
            case syntax.Compare(("=",), (syntax.Variable(name, False), side)) if name in names:
                if not any(each.name in names for each in side.free) and type(k := evaluator.value(side, scope)) is int:
                    wanted[names.index(name)] = k
        if not cannot_fail(test):
            # It has to meet the kinds that later tests would turn away.
            break
    parts = []
    for values, weight in table.matching(wanted):
        evaluator.spend(3 + len(values))
        inner = binding(scope, dict(zip(names, values, strict=True)))
        if all(evaluator.truth(test, inner) for test in tests):
            parts.append(evaluator.algebra.combine("*", weight, as_formula(evaluator.value(term, inner))))
    return _added(evaluator, parts)


def _added(evaluator: Evaluator, parts: Sequence[Formula]) -> Formula:
    """In a balanced tree, so that a long polynomial is not copied for each of its terms."""
    if len(parts) < 2:
        return parts[0] if parts else 0
    halves = parts[: len(parts) // 2], parts[len(parts) // 2 :]
    return evaluator.algebra.combine("+", *(_added(evaluator, half) for half in halves))


class DecompositionStrategy(BlockStrategy):
    """A sum with no decomposition is enumerated, but less far than the exhaustive way will take it."""

    def __init__(self, limits: Limits) -> None:
        super().__init__(replace(limits, max_n=None, objects=limits.objects // 8 + 1, work=limits.work // 8))
        self.sums = Sums()

    def total(self, evaluator: Evaluator, node: syntax.Comprehension, family: Family, scope: Scope) -> Formula | None:
        return self.sums.total(evaluator, node, family, scope)

    def account(self) -> str:
        if self.sums.obstacle:
            return f"; coefficients by enumeration, since {self.sums.obstacle}"
        return "; sums over objects by decomposition" * bool(self.sums.tables)
