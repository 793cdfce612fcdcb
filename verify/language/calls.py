"""A function with subscripts, superscripts and primes, such as `A'_{n-1}(x)`.

Subscripts are the first arguments, a superscript in round brackets the next, and the bracket holds the rest. `A_n` and
`A_n(x)` are one function: a missing parameter that is named like a letter is that letter, and a bracket after a
polynomial in one letter holds the letter's value. A bracket may also be a factor, as in `A_k (x - 1)^k`. Its shape, and
how the formula writes the function elsewhere, decide; where they do not, the formula is refused.
"""

import re
from dataclasses import replace

from verify.errors import ClaimError, Place
from verify.language import syntax
from verify.language.concrete import Concrete, Pieces, bare_name, items
from verify.language.names import Meaning, Names, Role
from verify.language.printing import as_text
from verify.language.scope import Scope
from verify.language.sorts import letters_of

POSTFIX = ("raised", "POWER", "BANG")


def in_brackets(raised: Concrete) -> list[Concrete] | None:
    """What a superscript holds, if it is all in round brackets."""
    (first, *others) = items(raised)
    group = Pieces(first.children).group() if first.data == "product" and len(first.children) == 1 else None
    return items(group) if group and not others else None


def ambiguous_power(name: str, place: Place) -> ClaimError:
    fix = f"write {name}(x)^k for a power of its value; an inverse or an iterate needs a definition"
    return ClaimError(f"a power of the function '{name}' is ambiguous", place, fix)


def ambiguous_bracket(call: syntax.Node, inside: syntax.Node, place: Place) -> ClaimError:
    text, value = as_text(call), as_text(inside)
    argument = f"{text[:-1]}, {value})" if text.endswith(")") else f"{text}({value})"
    fix = f"write {text} * ({value}) for a product; for a value, define the function with that parameter: {argument}"
    return ClaimError(f"the bracket after '{text.partition('(')[0]}' is ambiguous: argument or factor?", place, fix)


def scripted(scope: Scope, pieces: Pieces, name: str, meaning: Meaning, place: Place) -> syntax.Node:
    scripts: dict[str, Concrete] = {}
    primes = 0
    while pieces.next() in {"lowered", "raised", "PRIME"} - scripts.keys():
        if script := pieces.tree("lowered", "raised"):
            scripts[str(script.data)] = script
        else:
            primes += bool(pieces.token("PRIME"))
    first = items(scripts["lowered"]) if "lowered" in scripts else []
    if first and (meaning.role is Role.FORM or name == "log"):
        raise ClaimError(f"'{name}' takes no subscript", place)
    power = scripts.get("raised")
    if power and meaning.role is not Role.FORM and (more := in_brackets(power)):
        first, power = first + more, None
        following = len(items(group)) if (group := pieces.group()) else 0
        slots = [x for x in meaning.slots if len(x) == len(first) + following]
        if (
            not slots
            or any(slots[0][: len(first)])
            or (following and _fits(meaning, len(first) + following - len(more)))
        ):
            fix = f"write diff(f, x, k) for a derivative, or define {name} with the superscript as its next parameter"
            raise ClaimError(f"this superscript of '{name}' is ambiguous", place, fix)
    call, value = _applied(scope, pieces, name, meaning, first, place)
    if primes:
        call = _derivative_of_call(call, meaning, primes, scope.names, place)
    if value and value != (letter := syntax.Letter(min(meaning.letters), place=place)):
        call = syntax.Substitute(call, (letter,), (value,), place=place)
    if power is None:
        return call
    exponent = scope.bracketed(power)
    if isinstance(call, syntax.Derive):
        return replace(call, times=exponent)
    if isinstance(exponent, syntax.Negate) and not first:
        raise ambiguous_power(name, place)
    return syntax.Binary("^", call, exponent, place=place)


def _fits(meaning: Meaning, count: int) -> bool:
    return meaning.arities is None or count in meaning.arities


def _applied(
    scope: Scope, pieces: Pieces, name: str, meaning: Meaning, first: list[Concrete], place: Place
) -> tuple[syntax.Node, syntax.Node | None]:
    """The call, and the value that a bracket gives to its one letter."""
    group = pieces.group()
    rest = items(group) if group else []
    if len(first) == 1 and not any(_fits(meaning, 1 + n) for n in range(len(rest) + 1)):
        first = side_by_side(first[0])
    bare = _without_bracket(scope, name, meaning, first, place)
    if group is None:
        if bare is None and not first:
            raise ClaimError(f"'{name}' is a function", place, f"put its arguments in brackets: {name}(...)")
        return bare or scope.call(name, meaning, first, place), None
    merges = _fits(meaning, len(first) + len(rest))
    if bare is not None and (first or merges) and len(rest) == 1:
        inside, powered = scope.expression(rest[0]), pieces.next(2) in POSTFIX
        reading = _bracket_reading(scope, name, meaning, inside, powered, merges, _fits(meaning, len(first)))
        if reading is None:
            if _fits(meaning, len(first)) and (merges or not is_sum(inside)):
                raise ambiguous_bracket(bare, inside, place)
            scope.names.doubt(ambiguous_bracket(bare, inside, place))
            reading = "argument" if merges else "factor"
        if reading == "factor":
            return bare, None
        if not merges:
            pieces.tree("group")
            return bare, inside
    pieces.tree("group")
    if bare is not None and first and not merges and list(map(bare_name, rest)) == sorted(meaning.letters):
        return bare, None
    return scope.call(name, meaning, first + rest, place), None


def side_by_side(subscript: Concrete) -> list[Concrete]:
    """`ij` as the two subscripts i and j."""
    pieces = Pieces(subscript.children)
    if subscript.data != "product" or not {pieces.next(n + 1) for n in range(len(pieces.pending))} <= {
        "NAME",
        "NUMBER",
    }:
        return [subscript]
    if len(pieces.pending) > 1 and pieces.next() == "NUMBER":
        return [subscript]
    return [Concrete("product", [piece], subscript.meta) for piece in subscript.children]


def _without_bracket(
    scope: Scope, name: str, meaning: Meaning, first: list[Concrete], place: Place
) -> syntax.Node | None:
    if first and _fits(meaning, len(first)):
        return scope.call(name, meaning, first, place)
    fitting = [slots[len(first) :] for slots in meaning.slots if len(slots) > len(first) and all(slots[len(first) :])]
    if len(fitting) != 1 or not all(
        (known := scope.names.get(str(x))) and known.role is Role.LETTER for x in fitting[0]
    ):
        return None
    letters = (syntax.Letter(str(letter), place=place) for letter in fitting[0])
    return syntax.Call(name, (*map(scope.expression, first), *letters), place=place)


def is_sum(node: syntax.Node) -> bool:
    return isinstance(node, syntax.Binary) and node.operator in "+-"


def _bracket_reading(
    scope: Scope, name: str, meaning: Meaning, inside: syntax.Node, powered: bool, merges: bool, alone: bool
) -> str | None:
    """`argument` or `factor`, for one expression in brackets after a function that can do without it."""
    lone = isinstance(inside, syntax.Number | syntax.Letter | syntax.Variable)
    needs_brackets = is_sum(inside) or (powered and not lone)
    bare, valued = _spellings(scope, name, alone or not any(map(all, meaning.slots)))
    if merges and alone:
        return None
    if merges:
        if not bare or not needs_brackets:
            return "argument"
        return "factor" if not valued and (powered or not letters_of(inside, scope.names)) else None
    if not meaning.letters:
        return "factor" if needs_brackets or isinstance(inside, syntax.Negate) or syntax.quotient(inside) else None
    if needs_brackets:
        return "factor" if not valued and (bare or powered or not letters_of(inside, scope.names)) else None
    return "argument" if len(meaning.letters) == 1 else None


def _spellings(scope: Scope, name: str, subscripted: bool) -> tuple[bool, bool]:
    """Whether the formula somewhere has the function with no bracket, and with one that can only hold an argument."""
    snippet, bare, valued = scope.snippet, False, False
    for found in re.finditer(rf"(?<![^\W\d]){re.escape(name)}\b", snippet.text):
        at = found.end()
        while script := re.compile(r"[\s']*@[_^]\{").match(snippet.text, at):
            at = snippet.closer(script.end() - 1) + 1
        if bracket := re.compile(r"[\s']*\((\s*`?\w+\s*\))?").match(snippet.text, at):
            valued |= bracket[1] is not None and (at > found.end() or not subscripted)
        else:
            bare = True
    return bare, valued


def _unclear_prime(place: Place) -> ClaimError:
    return ClaimError("the variable of this prime is ambiguous", place, "write diff(f, x) or diff(f, t)")


def _diff(node: syntax.Node, letter: syntax.Node, primes: int, place: Place) -> syntax.Node:
    return syntax.Apply("diff", (node, letter, syntax.Number(primes)), place=place)


def _derivative_of_call(call: syntax.Node, meaning: Meaning, primes: int, names: Names, place: Place) -> syntax.Node:
    """`f'(a)` is the derivative of f, taken at a."""
    if isinstance(call, syntax.Gen):
        return _diff(call, call.letter, primes, place)
    if not isinstance(call, syntax.Call | syntax.Apply) or not call.arguments:
        raise _unclear_prime(place)
    *front, last = call.arguments
    slots = next((x for x in meaning.slots if len(x) == len(call.arguments)), (None,))
    if any(letters_of(argument, names) for argument in front) or any(slots[:-1]):
        raise _unclear_prime(place)
    if isinstance(last, syntax.Letter) and (last.name == slots[-1] or last.name not in meaning.letters):
        return _diff(call, last, primes, place)
    if slots[-1]:
        letter = syntax.Letter(slots[-1], place=place)
        if isinstance(last, syntax.Variable) and last.name == letter.name and not last.given:
            return _diff(call, last, primes, place)
        general = _diff(replace(call, arguments=(*front, letter)), letter, primes, place)
        return syntax.Substitute(general, (letter,), (last,), place=place)
    if letters_of(last, names) or len(meaning.letters) != 1:
        raise _unclear_prime(place)
    return _diff(call, syntax.Letter(min(meaning.letters), place=place), primes, place)


def derivative(node: syntax.Node, primes: int, names: Names, place: Place) -> syntax.Node:
    """A prime on a bracket: by the letter of its `Gen`, its only letter, or the only one that its calls are given."""
    parts = list(syntax.descendants(node))
    passed = [x for part in parts if isinstance(part, syntax.Call | syntax.Apply) for x in part.arguments]
    for letters in (
        {part.letter for part in parts if isinstance(part, syntax.Gen)},
        {syntax.Letter(name) for name in letters_of(node, names)},
        {argument for argument in passed if isinstance(argument, syntax.Letter)},
    ):
        if len(letters) == 1 and not isinstance(node, syntax.Letter):
            return _diff(node, letters.pop(), primes, place)
    raise _unclear_prime(place)
