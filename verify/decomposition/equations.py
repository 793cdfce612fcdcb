"""States the distributions from which some sums were taken as a claim, so that the kernel can be asked about them.

For the sum of 1 / (1 + descents(p)) over permutations(n) at n = 41, the claim is

    for: size >= 0
    claim: size = 41 implies sum(u1^descents(p) for p in permutations(size)) = 1 + 2199023255510 u1 + ...

The size is a variable since the tactics find the sum for all sizes at once.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import astuple, replace
from itertools import takewhile

from flint import fmpq

from verify.algebra.rational import Rational, from_polynomial, letter_order
from verify.decomposition.distributions import length_of, spare_letters
from verify.decomposition.sums import Table
from verify.errors import Undecided
from verify.language import syntax
from verify.language.syntax import Binary, Compare, Letter, Node, Number, Variable, integer
from verify.library.values import Value, brief
from verify.spec.claim import Claim

SIZE = Variable("size'", given=True)
"""No claim can give a variable this name."""


def _joined(operator: str, parts: Sequence[Node], empty: int = 0) -> Node:
    """In a balanced tree, which is never deep."""
    if len(parts) < 2:
        return parts[0] if parts else Number(empty)
    halves = _joined(operator, parts[: len(parts) // 2]), _joined(operator, parts[len(parts) // 2 :])
    return syntax.Logic(operator, *halves) if operator == "and" else Binary(operator, *halves)


def _monomial(factor: Value, powers: Mapping[str, int]) -> Node:
    letters = {x: Letter(letter_order(x)[0], integer(letter_order(x)[1])) if "[" in x else Letter(x) for x in powers}
    return _joined("*", [_literal(factor), *(Binary("^", letters[x], integer(e)) for x, e in powers.items())])


def _literal(value: Value | None) -> Node:
    if type(value) is int:
        return integer(value)
    if isinstance(value, fmpq):
        return Binary("/", integer(int(value.p)), integer(int(value.q)))
    if type(value) is not Rational:
        raise Undecided(f"{'a value' if value is None else brief(value)} cannot be written in a sum for the kernel")
    if value.is_laurent():
        return _joined("+", [_monomial(factor, powers) for powers, factor in value.monomials()])
    return Binary("/", _literal(from_polynomial(value.top)), _literal(from_polynomial(value.bottom)))


def _in_size(table: Table, node: Node) -> Node:
    """With values for the variables. One that gave the size moves with it, and has its value at the table's size."""
    family, member = table.family, table.summand.member

    def put(part: Node) -> Node:
        if part == member.length:
            return Binary("*", Number(length_of(member.shape, 1)), SIZE)
        if not isinstance(part, Variable) or part not in node.free or part == member.variable:
            return syntax.map_children(part, put)
        if type(value := table.scope.lookup(part)) is int and part in table.sizes:
            return Binary("+", SIZE, integer(value - family.n))
        return _literal(value)

    return put(node)


def equation(claim: Claim, table: Table) -> Node:
    summand, family = table.summand, table.family
    markers = dict(zip(spare_letters(claim), summand.named.values(), strict=False))
    factors = [each.direct for each in summand.direct if each.direct and each.kind != "all"]
    for name, each in markers.items():
        truth = each.kind in ("all", "any")
        factors.append(
            Binary("^", Letter(name), syntax.Conditional(each.node, Number(1), Number(0)) if truth else each.node)
        )
    tests = [each.node for each in summand.direct if each.kind == "all"]
    domain = syntax.Apply(family.name, (SIZE, *(Number(each) for each in astuple(family)[1:] if each is not None)))
    clause = syntax.Clause(
        summand.member.variable.name, domain, _in_size(table, _joined("and", tests)) if tests else None
    )
    total = syntax.Comprehension("sum", _in_size(table, _joined("*", factors, 1)), (clause,))
    terms = []
    for values, weight in table.kinds.items():
        exponents = {name: int(value) for name, value in zip(markers, values, strict=True) if isinstance(value, int)}
        if len(exponents) < len(values):
            raise Undecided("a statistic does not count in whole numbers")
        terms += [_monomial(weight, exponents)] * (weight != 0)
    return syntax.Logic(
        "implies", Compare(("=",), (SIZE, Number(family.n))), Compare(("=",), (total, _joined("+", terms)))
    )


def as_claim(claim: Claim, tables: Iterable[Table]) -> Claim:
    equations = sorted({equation(claim, table) for table in tables}, key=repr)
    letters = {each.name for node in equations for each in syntax.descendants(node) if isinstance(each, Letter)}
    markers = takewhile(letters.__contains__, spare_letters(claim))
    return replace(
        claim,
        statements=(_joined("and", equations),),
        bindings=(syntax.Clause(SIZE.name, syntax.Range(Number(0), syntax.Infinity())),),
        letters=(*claim.letters, *markers),
        series=None,
        premises=(),
    )
