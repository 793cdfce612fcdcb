"""The library's functions, and the powers of D, at arguments that vary."""

from collections.abc import Callable
from functools import partial
from math import factorial
from typing import TYPE_CHECKING

from verify.algebra import rational
from verify.algebra.elementary import ELEMENTARY
from verify.algebra.rational import Scalar
from verify.algebra.series import Series
from verify.errors import ClaimError
from verify.evaluation.scope import Scope
from verify.language import syntax as s
from verify.library.registry import PRIMITIVES
from verify.objects import Family, shapes
from verify.prover.decompose.sources import over_objects
from verify.prover.refusal import Refusal
from verify.prover.sequences import cases as c
from verify.prover.sequences import operators, sums
from verify.prover.sequences import terms as t
from verify.prover.sequences.cases import Cases, Context, only
from verify.prover.sequences.linear import Affine, nonnegative, unknowns_in, whole, zero
from verify.prover.sequences.members import WORD_SHAPES, Member, Sized
from verify.prover.sequences.readings import (
    Cycles,
    Interval,
    Objects,
    Reading,
    reading,
    readings,
    terms_of,
    unknown,
    varies,
)
from verify.prover.sequences.terms import Atom, Known, Sum, Term
from verify.prover.systems.functions import TIME
from verify.prover.systems.quotient import Quotient, flow, growing

if TYPE_CHECKING:
    from verify.prover.sequences.translator import Translator

MAX_REPEATS = 8


def apply(translator: "Translator", node: s.Apply, scope: Scope, context: Context) -> Cases[Reading]:
    match node.name, node.arguments:
        case "diff", (operand, letter, *order):
            name = translator.letter(letter, scope, context)
            return _power_of_derivation(
                translator, operand, (*order, s.Number(1))[0], lambda x: int(x == name), scope, context
            )
        case "coeff", (operand, letter, exponent):
            name = translator.letter(letter, scope, context)
            return context.then(
                translator.form(exponent, scope, context), partial(_coefficient, translator, operand, name, scope)
            )
        case "undefined", _:
            raise Refusal("it cannot be shown that a function is only used where it is defined")
    return context.then(translator.together(node.arguments, scope, context), partial(_on_values, translator, node.name))


def _on_values(translator: "Translator", name: str, context: Context, values: tuple[Reading, ...]) -> Cases[Reading]:
    function = PRIMITIVES[name].function
    if isinstance(function, type) and issubclass(function, Family):
        return _family(function, context, values)
    if values and isinstance(values[0], Member | Sized | Objects | Cycles):
        return _of_object(translator, name, context, *values)
    if name in ELEMENTARY and not varies(values[0]) and translator.series_constant is None:
        return only(translator.transcendentals.function(name, t.as_scalar(terms_of(values[0]))))
    if name == "binomial":
        return readings(
            context.then(c.forms(context, terms_of(values[1])), partial(_binomial, translator, terms_of(values[0])))
        )
    if name not in ("floor", "ceil", "abs", "min", "max", "factorial", "double_factorial") or (
        name in ("min", "max")
    ) != (len(values) > 1):
        raise Refusal(f"the prover does not understand '{name}' at an argument that varies")
    forms = context.each(partial(lambda value, inner: c.forms(inner, terms_of(value)), value) for value in values)
    return readings(context.then(forms, partial(_of_forms, name)))


def _of_forms(name: str, context: Context, forms: tuple[Affine, ...]) -> Cases[Sum]:
    first, *others = forms
    sign = -1 if name in ("ceil", "min") else 1
    match name:
        case "floor" | "ceil":
            return [(guard, t.of_form(form * sign)) for guard, form in c.rounded_down(context, first * sign)]
        case "factorial":
            return only(c.factorial(context, first))
        case "double_factorial":
            return c.double_factorial(context, first)
        case "abs":
            return _of_forms("max", context, (first, -first))
    if not others:
        return only(t.of_form(first))
    wins = context.test(nonnegative((first - others[0]) * sign))
    return context.then(wins, lambda inner, holds: _of_forms(name, inner, (first if holds else others[0], *others[1:])))


def _binomial(translator: "Translator", top: Sum, context: Context, bottom: Affine) -> Cases[Sum]:
    context.require("the bottom of a binomial coefficient is an integer", whole(bottom))
    value, form = t.as_scalar(top), t.as_form(top)
    if not bottom.slopes and bottom.constant <= MAX_REPEATS:
        product = t.constant(rational.divide(1, factorial(int(bottom.constant)))) if bottom.constant >= 0 else ()
        for below in range(int(bottom.constant)):
            product = t.times(product, t.collected([*top, Term(-below)]))
        return only(product)
    if form is not None and context.implies(whole(form)):
        return c.binomial(context, form, bottom)
    if value is None or unknowns_in(value):
        raise Refusal("the top of a binomial coefficient is neither an integer nor a constant")
    source = Known(translator.algebra, growing(Quotient.of(value, TIME.poly + 1), 1))
    return [
        (guard, (Term(atoms=(Atom(source, bottom),)),) * holds) for guard, holds in context.test(nonnegative(bottom))
    ]


def _family(family: type[Family], context: Context, values: tuple[Reading, ...]) -> Cases[Reading]:
    if any(map(varies, values[1:])):
        raise Refusal("only the size of a family may vary; give its other argument a finite range")
    try:
        shape = family(1, *values[1:]).decomposition()
    except ClaimError as error:
        raise Refusal(error.cause) from None
    if shape is None:
        raise Refusal(f"{family.name} have no decomposition")
    sizes = c.forms(context, terms_of(values[0]))
    for guard, size in sizes:
        context.given(guard).require("the size of a family is a natural number", nonnegative(size), whole(size))
    return [(guard, Objects(shape, size)) for guard, size in sizes]


def _of_object(
    translator: "Translator", name: str, context: Context, subject: Reading, *others: Reading
) -> Cases[Reading]:
    shape = getattr(subject, "shape", None)
    match name, subject:
        case "len", Sized(size):
            return only(unknown(size))
        case "len", Objects(shape, size):
            return only(reading(over_objects(translator.generating, Member(context.facts, shape, size), t.constant(1))))
        case "len", Member() if isinstance(shape, WORD_SHAPES) and not getattr(shape, "as_set", False):
            return only(unknown(subject.length))
        case "len", Member() | Cycles() if not isinstance(shape, shapes.Branching):
            every = s.Comprehension("count", s.Number(1), (s.Clause("#part", s.Variable("#whole")),))
            return sums.comprehension(translator, every, Scope(local={"#whole": subject}), context)
        case "cycles", Member() if subject.has_cycles:
            return only(unknown(subject.counter((), Affine.of(1), on_cycles=True)))
        case "cycles_of", Member() if subject.has_cycles:
            return only(Cycles(subject))
        case "vertices", Member() if isinstance(shape, shapes.Branching):
            return only(Interval(Affine(), subject.size))
        case "degree", Member() if isinstance(shape, shapes.Branching):
            return [
                (guard, unknown(_degree(subject, context.given(guard), v)))
                for guard, v in c.forms(context, terms_of(others[0]))
            ]
    raise Refusal(f"'{name}' of an object is not a local statistic")


def _degree(tree: Member, context: Context, vertex: Affine) -> Affine:
    if vertex == Affine():
        return tree.counter((zero(Affine.of(tree.site)),), Affine.of(tree.extent))
    if vertex != Affine.of(tree.site):
        raise Refusal("the degree of a vertex is asked for that is neither the root nor the present one")
    context.require("a vertex is in the tree", nonnegative(vertex), nonnegative(tree.size - vertex))
    return Affine.of(tree.extent if tree.known_extent is None else tree.known_extent)


def _coefficient(
    translator: "Translator", operand: s.Node, name: str, scope: Scope, context: Context, exponent: Affine
) -> Cases[Reading]:
    context.require("an exponent is an integer", whole(exponent))
    if not any(varies(value) or translator.stands_for_series(value) for value in translator.inputs(operand, scope)):
        source = Known(translator.algebra, translator.closed_form(operand, scope._replace(letter=name)))
        return only(
            reading(
                (Term(atoms=(Atom(source, exponent),), guard=(nonnegative(exponent - source.quotient.series.start),)),)
            )
        )
    found = translator.formula(operand, scope, context)
    if any(letter[0] == "#" for _, terms in found for term in terms for letter in term.letters):
        raise Refusal("a coefficient is taken of a series that depends on a variable")
    return readings(
        [(g, operators.coefficient(context.given(g), translator.algebra, terms, name, exponent)) for g, terms in found]
    )


def iterated(translator: "Translator", node: s.Derive | s.Operate, scope: Scope, context: Context) -> Cases[Reading]:
    if isinstance(node, s.Operate):
        factor = t.as_scalar(terms_of(translator.fixed(node.factor, scope, context)))
        name = translator.letter(node.letter, scope, context)
        return _power_of_derivation(
            translator, node.operand, node.times, lambda x: factor if x == name else 0, scope, context
        )
    return _power_of_derivation(
        translator, node.operand, node.times, rule_of(translator, node.grammar, scope), scope, context
    )


def rule_of(translator: "Translator", grammar: str, scope: Scope) -> Callable[[str], Scalar]:
    rules = translator.claim.grammars.get(grammar, {}).values()
    if any(varies(scope.given.get(name)) for rule in rules for name in translator.claim.given_in(rule)):
        raise Refusal("the grammar depends on a variable; give that variable a finite range")
    return translator.evaluator.grammar(grammar, scope).rule


def _power_of_derivation(
    translator: "Translator",
    operand: s.Node,
    times: s.Node,
    rule: Callable[[str], Scalar],
    scope: Scope,
    context: Context,
) -> Cases[Reading]:
    rule = translator.transcendentals.extended(rule)

    def applied(inner: Context, pair: tuple[Sum, Affine]) -> Cases[Sum]:
        value, order = pair
        inner.require("the order of a derivative is a natural number", nonnegative(order), whole(order))
        if not order.slopes and order.constant <= MAX_REPEATS:
            for _ in range(int(order.constant)):
                value = operators.derived(translator.algebra, value, rule)
            return only(value)
        word = reading(value)
        if varies(word) or type(word) is Series:
            raise Refusal("both a derivative's order and what it acts on depend on a variable")
        return only((t.exponential_coefficient(Known(translator.algebra, flow(word, rule)), order),))

    steps = partial(translator.formula, operand, scope), partial(translator.form, times, scope)
    return readings(context.then(context.each(steps), applied))
