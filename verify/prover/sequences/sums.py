"""Comprehensions whose range or body varies: over an interval, over a family, or over the sites of an object."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from verify.algebra import radical, rational
from verify.algebra.rational import Scalar
from verify.evaluation.scope import Scope
from verify.language import syntax as s
from verify.library.values import Endless, elements
from verify.objects import Family, shapes
from verify.objects.values import Word
from verify.prover.decompose.sources import over_objects
from verify.prover.refusal import Refusal
from verify.prover.sequences import cases as c
from verify.prover.sequences import records
from verify.prover.sequences import terms as t
from verify.prover.sequences.cases import Cases, Context, only
from verify.prover.sequences.linear import Affine, Guard, joined, nonnegative, unknowns_in, whole, zero
from verify.prover.sequences.members import WORD_SHAPES, Member
from verify.prover.sequences.readings import (
    Cycles,
    Interval,
    Objects,
    Reading,
    reading,
    readings,
    terms_of,
    unknown,
)
from verify.prover.sequences.terms import Known, Sum, Term
from verify.prover.systems.quotient import first_order

if TYPE_CHECKING:
    from verify.prover.sequences.translator import Translator

MAX_UNROLLED = 12

Body = Callable[[Reading, Context], Cases[Reading]]
"""The value for one element of the domain, or None where the filter leaves the element out."""


def interval(translator: "Translator", node: s.Range, scope: Scope, context: Context) -> Cases[Reading]:
    def end(part: s.Node, rounding: str, inner: Context) -> Cases[Affine | None]:
        """k <= floor(a) says no more than k <= a."""
        if isinstance(part, s.Infinity):
            return only(None)
        bare = part.arguments[0] if isinstance(part, s.Apply) and part.name == rounding else part
        return list(translator.form(bare, scope, inner))

    ends = context.each([partial(end, node.low, "ceil"), partial(end, node.high, "floor")])
    return [(guard, Interval(*pair)) for guard, pair in ends]


def comprehension(
    translator: "Translator", node: s.Comprehension, scope: Scope, context: Context, given: bool = False
) -> Cases[Reading]:
    """With `given`, the clauses are those of the claim's `for`."""
    clause = node.clauses[0]

    def body(element: Reading, inner: Context) -> Cases[Reading]:
        bound = scope.bind(clause.name, element, given)

        def rest(last: Context, kept: bool) -> Cases[Reading]:
            if kept and len(node.clauses) > 1 and isinstance(node.rest, s.Comprehension):
                return comprehension(translator, node.rest, bound, last, given)
            return translator.read(node.rest, bound, last) if kept else only(None)

        return inner.then(translator.truth(clause.condition, bound, inner), rest)

    def over(inner: Context, domain: Reading) -> Cases[Reading]:
        members = [value for value in translator.inputs(node, scope) if isinstance(value, Member)]
        if (
            members
            and members[0].at_site
            and isinstance(domain, Interval)
            and len(node.clauses) == 1
            and _reads_at(translator, node)
        ):
            return records.comprehension(node.kind, body, members[0], domain, inner)
        if node.kind not in ("sum", "count", "prod", "all", "any"):
            raise Refusal(f"the prover does not understand '{node.kind}' over a range that varies")
        if isinstance(domain, Family) and (shape := domain.decomposition()):
            domain = Objects(shape, Affine.of(domain.n))
        if isinstance(domain, frozenset | Word) or (
            type(domain) is range and domain.stop - domain.start <= MAX_UNROLLED
        ):
            return _unrolled(node.kind, body, list(elements(domain)), inner)
        if isinstance(domain, Objects):
            member = Member(inner.facts, domain.shape, domain.size)
            return _total(
                node.kind, over_objects(translator.generating, member, _summand(node.kind, body(member, inner))), inner
            )
        if isinstance(domain, Member | Cycles):
            return _over_sites(node.kind, body, domain, None, inner)
        if not isinstance(domain, range | Endless | Interval):
            raise Refusal("this domain has no translation")
        if members and _reads_at(translator, node):
            return _over_sites(node.kind, body, members[0], Interval.of(domain), inner)
        return _over_interval(translator, node.kind, body, Interval.of(domain), scope, inner)

    return context.then(translator.read(clause.domain, scope, context), over)


def _reads_at(translator: "Translator", node: s.Comprehension) -> bool:
    """Whether the index might be a place in an object, rather than a number that merely stands beside one."""
    index = node.clauses[0].name
    for part in s.descendants(replace(node, clauses=(replace(node.clauses[0], domain=s.Number(0)), *node.clauses[1:]))):
        looks = isinstance(part, s.Index | s.Call) or (isinstance(part, s.Apply) and part.name == "degree")
        looks |= isinstance(part, s.Compare) and "in" in part.operators[0]
        beside_another = len(part.free) + len(translator.claim.given_in(part)) > 1
        if looks and beside_another and any(variable.name == index for variable in part.free):
            return True
    return False


def _summand(kind: str, found: Cases[Reading]) -> Sum:
    """For `all` and `any`, the number of exceptions."""
    if kind == "prod":
        raise Refusal("a product runs over a family or a range that varies")
    if kind in ("all", "any"):
        if not all(value is None or type(value) is bool for _, value in found):
            raise Refusal("something other than a statement stands as a condition")
        return c.flattened([(guard, t.constant(1)) for guard, value in found if value is (kind == "any")])
    return c.flattened([(guard, terms_of(value)) for guard, value in found if value is not None])


def _total(kind: str, total: Sum, context: Context) -> Cases[Reading]:
    if kind in ("sum", "count"):
        return only(reading(total))
    if total and t.as_form(total) is None:
        raise Refusal(f"'{kind}' runs over a range that varies, and is not settled term by term")
    return c.signs(context, total, lambda sign: (sign != 0) == (kind == "any"))


def _unrolled(kind: str, body: Body, values: list[Reading], context: Context) -> Cases[Reading]:
    def step(value: Reading, inner: Context, so_far: Reading) -> Cases[Reading]:
        if so_far is (kind == "any"):
            return only(so_far)
        return [(guard, so_far if new is None else combined(so_far, new)) for guard, new in body(value, inner)]

    def combined(so_far: Reading, new: Reading) -> Reading:
        if kind in ("all", "any"):
            return bool(_summand(kind, only(new))) == (kind == "any")
        return reading(
            t.times(terms_of(so_far), terms_of(new))
            if kind == "prod"
            else t.collected(terms_of(so_far) + terms_of(new))
        )

    if kind in ("sum", "count") and not any(name.startswith("?site") for x in context.guard for name in x.unknowns):
        # Guards inside the terms spare the product of all the cases.
        parts = [body(value, context) for value in values]
        if sum(len(part) > 1 for part in parts) > 3:
            return only(reading(t.collected(term for part in parts for term in _summand(kind, part))))
    found: Cases[Reading] = only({"all": True, "any": False, "prod": 1}.get(kind, 0))
    for value in values:
        found = context.then(found, partial(step, value))
    return found


def _over_interval(
    translator: "Translator", kind: str, body: Body, domain: Interval, scope: Scope, context: Context
) -> Cases[Reading]:
    index = context.facts.fresh("k")
    guard = domain.guard(Affine.of(index))
    found = body(unknown(index), context.given(guard)) if context.allows(*guard) else []
    if kind == "prod":
        return _product(translator, found, index, domain, context)
    terms = [replace(term.where(guard), indices=(*term.indices, index)) for term in _summand(kind, found)]
    if domain.high is None:
        terms = [part for term in terms for part in _convergent(translator, term, index, domain, scope, context)]
    return _total(kind, t.collected(term for term in terms if context.allows(*term.guard)), context)


def _convergent(
    translator: "Translator", term: Term, k: str, domain: Interval, scope: Scope, context: Context
) -> list[Term]:
    """An infinite sum that really ends, or that of c^k (a k + b)^n: (a y d/dy + b)^n of a geometric series."""
    others = set(term.indices) - {k}
    if any(
        x.kind != "whole" and (x.form[k] < 0 or (x.kind == "zero" and x.form[k])) and not x.unknowns & others
        for x in term.guard
    ):
        return [term]
    moving = [(base, e) for base, e in term.powers if k in unknowns_in(base)]
    rest = replace(
        term, coefficient=1, indices=(), guard=tuple(x for x in term.guard if x not in domain.guard(Affine.of(k)))
    )
    ratio, powers = 1, []
    for base, exponent in term.powers:
        if k not in unknowns_in(base) and exponent[k].denominator == 1:
            ratio *= rational.power(base, int(exponent[k]))
            powers.append((base, exponent - exponent.part([k])))
    rest = replace(rest, powers=tuple(powers)).normal()
    linear, order = moving[0] if moving else (1, Affine())
    slope, name = radical.derivative(linear, k), context.facts.fresh("ratio", "#")
    vanishes = scope.letter is not None and translator.vanishes(ratio, scope.letter)
    simple = (
        len(powers) + len(moving) == len(term.powers)
        and len(moving) <= 1
        and not unknowns_in(slope)
        and k not in order.unknowns
    )
    if not (vanishes and simple) or others or k in rest.unknowns or domain.low != Affine.of(int(domain.low.constant)):
        raise Refusal("an infinite sum depends on another variable in a way that the prover cannot sum")
    context.given(rest.guard).require("the power of an index is a natural number", nonnegative(order), whole(order))
    translator.ratios.append(ratio)
    y, offset = rational.letter(name), linear - slope * rational.letter(k)
    found = []
    for monomial, coefficient in t.by_monomial(term.coefficient, [k]):
        row = rational.divide(rational.power(y, int(domain.low.constant)), 1 - y)
        for _ in range(monomial.get(k, 0)):
            row = y * radical.derivative(row, name)
        if unknowns_in(offset):
            raise Refusal("a power has a variable in both its base and its exponent")
        series = first_order(translator.algebra, row, 0, offset, {name: slope * y}).substituted(
            translator.algebra, {name: ratio}
        )
        found.append(rest.scaled(coefficient) * t.exponential_coefficient(Known(translator.algebra, series), order))
    return found


def _product(
    translator: "Translator", found: Cases[Reading], index: str, domain: Interval, context: Context
) -> Cases[Reading]:
    """A product of factors that are linear in the index satisfies a first-order recurrence."""
    factor = t.as_scalar(terms_of(found[0][1])) if len(found) == 1 and found[0][1] is not None else None
    if factor is None or domain.high is None:
        raise Refusal("a product over a range that varies has factors that are not linear in its index")
    context.require("the ends of a product are integers", whole(domain.low), whole(domain.high))
    first = translator.algebra.substitute(factor, {index: domain.low.as_scalar()})
    growth, count = radical.derivative(factor, index), domain.high - domain.low + 1
    if unknowns_in(first) or unknowns_in(growth):
        raise Refusal("a product over a range that varies has factors that are not linear in its index")

    def value(inner: Context, nonempty: bool) -> Cases[Sum]:
        if not nonempty or growth == 0:
            return c.power(inner, translator.algebra, t.constant(first), count if nonempty else Affine())
        return only(
            (
                t.exponential_coefficient(
                    Known(translator.algebra, first_order(translator.algebra, 1, growth, first, {})), count
                ),
            )
        )

    return readings(context.then(context.test(nonnegative(count)), value))


def _over_sites(
    kind: str, body: Body, domain: Member | Cycles, places: Interval | None, context: Context
) -> Cases[Reading]:
    member, on_cycles = (domain.of, True) if isinstance(domain, Cycles) else (domain, False)
    if member.at_site:
        raise Refusal("a statistic is not local: it runs over pairs of places")
    member.at_site = True
    try:
        found = [
            (joined(guard, more), value)
            for guard, element in _sites(member, places, on_cycles, context)
            if context.allows(*guard)
            for more, value in body(element, context.given(guard))
        ]
    finally:
        member.at_site, member.known_extent = False, None
    total = t.constant(int(kind == "prod"))
    for guard, value in found:
        terms = _summand("sum" if kind == "prod" else kind, only(value))
        for more, part in c.without_signs(context.given(guard), terms) if value is not None else ():
            counter = partial(member.counter, joined(guard, more), on_cycles=on_cycles)
            if kind == "prod":
                total = t.times(total, _site_factor(part, counter, member))
            else:
                total = t.collected([*total, *_site_summand(part, counter)])
    return only(reading(total)) if kind == "prod" else _total(kind, total, context)


def _sites(
    member: Member, places: Interval | None, on_cycles: bool, context: Context
) -> Iterator[tuple[Guard, Reading]]:
    """What the comprehension's variable stands for, in each kind of site."""
    site, shape = Affine.of(member.site), member.shape
    if places is not None and isinstance(shape, (*WORD_SHAPES, shapes.Branching)):
        guard, is_tree = places.guard(site), isinstance(shape, shapes.Branching)
        context.given(guard).require(
            "a range stays inside the object", nonnegative(site), nonnegative(member.length + int(not is_tree) - site)
        )
        bound = shape.bound if isinstance(shape, shapes.Branching) and (shape.bound or 0) <= MAX_UNROLLED else None
        for member.known_extent in [None] if bound is None else range(bound + 1):
            fixed = () if member.known_extent is None else (zero(Affine.of(member.extent) - member.known_extent),)
            yield (*guard, *fixed), unknown(site)
    elif places is None and (on_cycles or isinstance(shape, shapes.Blocks)):
        yield (), member.block
    elif places is None and isinstance(shape, shapes.Parts):
        yield (), unknown(member.extent)
    elif places is None and isinstance(shape, WORD_SHAPES):
        guard = Interval(Affine.of(1), member.length).guard(site)
        entry = member.entry(context.given(guard), site)
        yield ((*guard, zero(entry - 1)), unknown(site)) if getattr(shape, "as_set", False) else (guard, unknown(entry))
    else:
        raise Refusal("the parts of this object cannot be reached by position")


def _site_summand(value: Sum, counter: Callable[[Affine], Affine]) -> Sum:
    scalar = t.as_scalar(value)
    if scalar is None or any(sum(powers.values()) > 1 for powers, _ in t.by_monomial(scalar, unknowns_in(scalar))):
        raise Refusal("a statistic adds up something that is not linear at each place")
    parts = t.by_monomial(scalar, unknowns_in(scalar)) if scalar != 0 else []
    amounts = [(next((name for name, n in powers.items() if n), 1), weight) for powers, weight in parts]
    return t.collected(Term(weight * counter(Affine.of(amount)).as_scalar()) for amount, weight in amounts)


def _site_factor(value: Sum, counter: Callable[[Affine], Affine], member: Member) -> Sum:
    if not value:
        return (Term(guard=(zero(counter(Affine.of(1))),)),)
    term, *others = value
    constants: list[Scalar] = [term.coefficient, *(base for base, _ in term.powers)]
    if others or term.atoms or term.indices or term.guard or any(map(unknowns_in, constants)):
        raise Refusal("a weight multiplies something that is not a power or a factorial at each place")
    powers = [
        (base, counter(exponent)) for base, exponent in (*term.powers, (term.coefficient, Affine.of(1))) if base != 1
    ]
    # A product of factorials is carried as a letter of its own, until the sum over the objects takes it back.
    for form, times in term.factorials:
        name = member.facts.fresh("factorial", "#")
        member.factorials[name] = form, times
        counter(form)
        powers.append((rational.letter(name), counter(Affine.of(1))))
    return (Term(powers=tuple(powers)).normal(),)
