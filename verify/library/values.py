"""The values of the claim language: what kind each is, how it is written, and when two are equal."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

from verify.algebra.operations import Formula, is_formula
from verify.algebra.radical import letters, scalar_text
from verify.algebra.rational import Rational, Scalar, from_monomials, is_number, letter_order
from verify.algebra.series import Series
from verify.bijections.phi import FIELDS, Step
from verify.errors import OutOfReach, Undecided, WrongType
from verify.language.shortening import shortened
from verify.objects import Family
from verify.objects.values import Tree, Word, order

MAX_ELEMENTS = 10_000_000
MAX_LISTED_OBJECTS = 500_000
SHOWN_ORDER = 6


@dataclass(frozen=True)
class Endless:
    """The integers from `low` on."""

    low: int


Value: TypeAlias = Scalar | Series | bool | Word | Tree | Step | frozenset["Value"] | range | Endless | Family


def kind(value: Value) -> str:
    if is_formula(value):
        return "a formula" if type(value) is Series or letters(value) else "a number"
    kinds = {bool: "a truth value", Word: "a word", Tree: "a tree", Step: "a step of Phi", Endless: "an endless range"}
    return kinds.get(type(value), "a set")


def letters_held(value: Value) -> frozenset[str]:
    """All the letters that a value may hold. The name of a family of letters stands for each of them."""
    if type(value) is Series:
        return value.makeup().letters | {value.letter}
    if type(value) is frozenset:
        return frozenset().union(*map(letters_held, value))
    return letters(value) if is_formula(value) else frozenset()


def holds_letter(value: Value, name: str) -> bool:
    return not letters_held(value).isdisjoint({name, letter_order(name)[0]})


def value_text(value: Value, order_shown: int = SHOWN_ORDER) -> str:
    """The value as text in the claim language. A series is cut after `order_shown`."""
    match value:
        case bool():
            return "true" if value else "false"
        case Word(entries):
            return f"word({', '.join(map(value_text, entries))})"
        case Tree(parents, ()):
            return f"tree({', '.join(map(str, parents))})"
        case Tree(parents, positions):
            return f"ordered_tree({value_text(Word(parents))}, {value_text(Word(positions))})"
        case frozenset():
            return "{" + ", ".join(map(value_text, sorted(value, key=order))) + "}"
        case range():
            return f"{value.start}..{value.stop - 1}"
        case Endless(low):
            return f"{low}..inf"
        case Step():
            parts = {name: value.field(name) for name in FIELDS}
            return ", ".join(f"{name} = {value_text(part)}" for name, part in parts.items() if part is not None)
        case Family():
            return str(value)
        case Series():
            terms = [
                _term_text(value[n], value.letter, n) for n in range(value.start, order_shown + 1) if value[n] != 0
            ]
            return " + ".join([*terms, f"O({value.letter}^{order_shown + 1})"]).replace("+ -", "- ")
    return scalar_text(value)


def _term_text(coefficient: Scalar, letter: str, exponent: int) -> str:
    monomial = from_monomials([letter], {(exponent,): 1})
    if is_number(coefficient) or exponent == 0:
        return scalar_text(coefficient * monomial)
    text = scalar_text(coefficient)
    return f"({text}) {monomial}" if any(sign in text for sign in (" + ", " - ", " / ")) else f"{text} {monomial}"


def brief(value: Value, width: int = 80) -> str:
    text = f"a series in {value.letter}" if type(value) is Series else value_text(value)
    return shortened(text, width)


def wrong(value: Value, wanted: str) -> WrongType:
    found = "not one" if wanted == "an integer" and is_number(value) else kind(value)
    return WrongType(f"{wanted} is needed here, but {brief(value)} is {found}")


def as_integer(value: Value) -> int:
    if type(value) is not int:
        raise wrong(value, "an integer")
    return value


def as_truth(value: Value) -> bool:
    if type(value) is not bool:
        raise wrong(value, "a statement")
    return value


def as_formula(value: Value) -> Formula:
    if not is_formula(value):
        raise wrong(value, "a number or formula")
    return value


def as_exact(value: Value) -> Scalar:
    if type(as_formula(value)) is Series:
        raise Undecided("an exact value is needed where only a power series is known")
    return value


def as_letter(value: Value) -> str:
    name = value.as_letter() if type(value) is Rational else None
    if name is None:
        raise wrong(value, "a letter")
    return name


def as_word(value: Value) -> Word:
    if type(value) is not Word:
        raise wrong(value, "a word")
    return value


def as_permutation(value: Value) -> Word:
    if not as_word(value).is_permutation():
        raise WrongType(f"{brief(value)} is not a permutation")
    return as_word(value)


def as_tree(value: Value) -> Tree:
    if type(value) is not Tree:
        raise wrong(value, "a tree")
    return value


def elements(value: Value) -> Iterable[Value]:
    """What a `for` runs over: the entries of a word in turn, anything else in increasing order."""
    match value:
        case range():
            if value.stop - value.start > MAX_ELEMENTS:
                raise OutOfReach(f"a range is larger than the limit of {MAX_ELEMENTS} elements")
            return value
        case Word(entries):
            return entries
        case frozenset():
            return sorted(value, key=None if {int}.issuperset(map(type, value)) else order)
        case Family():
            if value.count() > MAX_LISTED_OBJECTS:
                raise OutOfReach(f"{value} is larger than the limit of {MAX_LISTED_OBJECTS} objects in a list")
            return value
        case Endless():
            raise Undecided("only sum, prod and cfrac can run to inf")
    raise wrong(value, "a range, set or word")


def as_element(value: Value) -> Value:
    """The value in the form in which a set holds it."""
    if type(value) is int:
        return value
    if type(value) is bool:
        raise wrong(value, "a number, formula or object")
    if type(value) is Series:
        raise Undecided("power series cannot be told apart exactly, so no set can hold them")
    return frozenset(elements(value)) if isinstance(value, range | Family) else value


def as_set(value: Value) -> frozenset[Value]:
    if type(value) is frozenset:
        return value
    if kind(value) != "a set":
        raise wrong(value, "a set")
    return frozenset(elements(value))


def equal(left: Value, right: Value) -> bool:
    """Equality of two values that are not series. Values of different kinds are not compared."""
    if type(left) is type(right) and not isinstance(left, Family):
        return bool(left == right)
    if is_formula(left) and is_formula(right):
        return False
    if kind(left) != kind(right):
        raise WrongType(f"{brief(left)} is {kind(left)} and {brief(right)} is {kind(right)}: they cannot be compared")
    return as_set(left) == as_set(right)


def contains(container: Value, value: Value) -> bool:
    if type(value) is int and (type(container) is frozenset or type(container) is range):
        return value in container
    match container:
        case range():
            return type(as_exact(value)) is int and value in container
        case Endless(low):
            return type(number := as_exact(value)) is int and number >= low
        case Word(entries):
            return as_exact(value) in entries
        case frozenset() | Family():
            return as_element(value) in container
    raise wrong(container, "a range, set or word")
