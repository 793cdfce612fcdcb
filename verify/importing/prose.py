r"""What the words around a display say of its variables.

"Let $n \ge 1$. Then, for $0 \le k \le n$," gives `n >= 1, k in 0..n`. The display's own sentence comes first, then the
hypotheses of its theorem. What is taken from an earlier sentence, or from nowhere, is a guess.
"""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field

from verify.errors import ClaimError
from verify.importing.symbols import INTEGERS, LETTERS, Survey
from verify.language import syntax
from verify.language.names import Names, Role
from verify.language.parser import parse_several
from verify.language.printing import as_text
from verify.language.ranges import conjunction
from verify.language.snippet import Snippet
from verify.language.sorts import next_integer
from verify.spec.manuscript.paper import Display

INLINE = re.compile(r"\$((?:[^$\\]|\\.)+)\$|\\\((.+?)\\\)")
_TAIL = re.compile(
    r"[\s,(]*(?:\\noindent\s*)?(?:for|where|with|when|whenever|if|unless|holds?|provided|valid|and \$|is valid)"
)
_NAMES = r"((?:\$[^$]{1,20}\$(?:,? and |, )?)+)"
_KIND = r"(positive|non-?negative|odd|even)"
_DESCRIBED = (
    rf"{_KIND}(?:,? {_KIND})?(?: integers?| numbers?)? {_NAMES}",
    rf"{_NAMES} (?:is |are |be )?(?:an? |any )?{_KIND}(?:,? {_KIND})?",
)
_TESTS = {"positive": "{} \\ge 1", "odd": "{} \\bmod 2 = 1", "even": "{} \\bmod 2 = 0"}
_OF_NUMBERS = r"primes?|coprime|sufficiently|divisible|multiple|square-?free"
_UNREAD = re.compile(rf"\b({_OF_NUMBERS}|unless|except|large|some|exists?)\b")
_SUPPOSES = re.compile(r"\b(?:[Ll]et|[Ss]uppose|[Aa]ssume|[Ff]ix|[Tt]hroughout)\b")
_STATES = re.compile(r"[=<>]|\\(?:[lg]eq?|neq?|in|equiv|n?mid|geqslant|leqslant)(?![A-Za-z])")


def formulas(text: str) -> list[str]:
    return [(found[1] or found[2]).strip().rstrip(".,;") for found in INLINE.finditer(text)]


def _sentences(text: str) -> list[str]:
    masked = INLINE.sub(lambda found: "x" * (len(found[0]) - 2) + ("x." if found[0].endswith(".$") else "xx"), text)
    cuts = [0, *(end.end() for end in re.finditer(r"(?<!Eq)(?<!\b[a-z])(?<!cf)[.?!](?=\s+[A-Z\\]|\s*$)", masked))]
    return [text[start:stop].strip() for start, stop in zip(cuts, [*cuts[1:], len(text)], strict=True)]


def _ends_a_sentence(display: Display) -> bool:
    return bool(re.search(r"(?<!right)(?<!\.)\.(?:\s|\\\\|\\end\{\w+\*?\}|\\no(?:tag|number)|[}])*$", display.tex))


@dataclass(frozen=True)
class Context:
    lead: str
    """The words of the display's sentence, between the last display and this one."""
    tail: str
    """The words after it, if they qualify it."""
    stated: tuple[str, ...]
    """The texts that surely govern it, nearest first."""
    earlier: tuple[str, ...]
    """Those that may."""


def contexts(displays: Sequence[Display]) -> Iterator[Context]:
    last: tuple[Display, Context] | None = None
    for display in displays:
        if last and last[0].source is display.source and last[0].whole == display.whole:
            last = display, last[1]
            yield last[1]
            continue
        ending = next(x for x in reversed(displays) if x.source is display.source and x.whole == display.whole)
        tail = _sentences(display.after)[0] if _TAIL.match(display.after) and not _ends_a_sentence(ending) else ""
        tail = re.split(r",? (?:and|while|whereas)(?:,| for| if| when|\s*$)", tail)[0]
        before, inherited = display.before, Context("", "", (), ())
        if last and (last[0].theorem, last[0].section, last[0].hypotheses) == (
            display.theorem,
            display.section,
            display.hypotheses,
        ):
            inherited = last[1]
            before = before.removeprefix(inherited.tail)
        *others, lead = _sentences(before)
        stated, earlier = [lead, tail], list(reversed(others[-3:]))
        goes_on = last is not None and not others and not _ends_a_sentence(last[0])
        (stated if goes_on and re.fullmatch(r"\W*(and)?\W*", lead) else earlier).extend(inherited.stated)
        if display.theorem:
            hypotheses = list(reversed(_sentences(display.hypotheses)))
            if display.theorem.startswith(("proof", "pf")):
                earlier += [*hypotheses, *reversed(_sentences(display.proves))]
            else:
                stated += hypotheses
        elif others and re.match(r"(Let|Suppose|Assume|Fix)\b", others[-1]) and re.match(r"Then\b", lead):
            stated.append(others[-1])
        last = display, Context(lead, tail, tuple(filter(None, stated)), tuple(filter(None, earlier)))
        yield last[1]


def _conditions(text: str) -> list[str]:
    """The TeX of each relation in the text, and of those that words such as "positive" state."""
    found = [tex for tex in formulas(text) if _STATES.search(tex)]
    for described in (match for pattern in _DESCRIBED for match in re.finditer(pattern, text)):
        subjects = next(part for part in described.groups() if part and "$" in part)
        names = [name for tex in formulas(subjects) for name in _STATES.split(tex)[0].split(",")]
        kinds = [part for part in described.groups() if part and "$" not in part]
        found += [_TESTS.get(kind, "{} \\ge 0").format(name) for kind in kinds for name in names]
    return found


def _is_order(link: syntax.Compare) -> bool:
    return link.operators[0] in ("<", "<=")


def _is_start(link: syntax.Compare) -> bool:
    return _is_order(link) and not _about(link.operands[0]) and isinstance(link.operands[1], syntax.Variable)


def is_integer(name: str, found: Survey, context: Context) -> bool:
    """Whether a free name runs over integers. If not, it is a letter."""
    text, spelled = " ".join(context.stated), rf"\$\\?{re.escape(name)}\$"
    if re.search(rf"(?:real|complex|indeterminates?|variables?)(?: numbers?)? {spelled}", text):
        return False
    called = re.search(rf"integers? {spelled}|{spelled} (?:be|is) an? (?:[\w-]+ )?integer", text)
    bounded = re.search(rf"\$[^$]*(?<![A-Za-z\\]){re.escape(name)}(?:,\s*\w)*\s*(?:>|\\ge)", text)
    counts = name in found.counting or bool(called or bounded) or (name in found.exponents and len(name) == 1)
    return name in INTEGERS or (counts and name not in LETTERS)


@dataclass
class Ranges:
    bindings: list[str] = field(default_factory=list)
    guessed: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)


def _links(tex: str, names: Names, variables: Collection[str]) -> list[syntax.Compare] | None:
    """The condition as single comparisons. It is empty if it is about other things, and None if it is not read."""
    text = re.sub(r"\\in\s*\\mathbb\s*\{?Z\}?\s*$", r"\\ge 0", tex)
    if listed := re.fullmatch(r"\s*((?:\\?\w+\s*,\s*)+\\?\w+)\s*((?:[<>]|\\(?:[lg]e|in\b)).*)", text):
        text = ", ".join(name + " " + listed[2] for name in listed[1].split(","))
    own = set(re.findall(r"\\[A-Za-z]+|[A-Za-z]", text))
    if not {name.lstrip("\\") for name in own} & set(variables):
        return []
    try:
        nodes = parse_several(Snippet.of(f"${text}$"), names)
    except (ClaimError, RecursionError):
        return None
    links = []
    for node in nodes:
        if not isinstance(node, syntax.Compare):
            return None
        for sign, left, right in zip(node.operators, node.operands, node.operands[1:], strict=False):
            if sign == "in" and isinstance(right, syntax.Range):
                links.append(syntax.Compare(("<=",), (right.low, left)))
                links += (
                    [] if isinstance(right.high, syntax.Infinity) else [syntax.Compare(("<=",), (left, right.high))]
                )
            elif sign in (">", ">="):
                links.append(syntax.Compare((sign.replace(">", "<"),), (right, left)))
            elif sign in ("<", "<=", "!=") or (isinstance(left, syntax.Binary) and left.operator == "mod"):
                links.append(syntax.Compare((sign,), (left, right)))
            else:
                return None
    return links


def _about(node: syntax.Node) -> set[str]:
    return {part.name for part in syntax.descendants(node) if isinstance(part, syntax.Variable)}


def _named(tex: str) -> set[str]:
    """The letters before the first relation, which are what a condition is about."""
    return {name.lstrip("\\") for name in re.findall(r"\\[A-Za-z]+|[A-Za-z]", _STATES.split(tex)[0])} - {"bmod", "gcd"}


def _left_out(
    text: str, names: Names, variables: Collection[str], expand: Callable[[str], str], links: Sequence[syntax.Compare]
) -> set[str]:
    """The variables of which the text says more than the links do. Where one starts, or one value, does not count."""
    found: set[str] = set()
    for tex in map(expand, _conditions(text)):
        if (read := _links(tex, names, variables)) is not None:
            found.update(*(_about(link) for link in read if link not in links and not _is_start(link)))
        elif _named(tex) <= set(variables) and not re.fullmatch(r"[^=]*=[\d\s,]*(?:\\\w?dots.*)?|.*\\mathbb.*", tex):
            found |= _named(tex) or set(re.findall(r"\b[A-Za-z]\b", tex))
    if re.search(rf"\b(?:{_OF_NUMBERS})\b", text):
        found.update(*(each for each in map(_named, formulas(text)) if each <= set(variables)))
    return found


def ranges(
    context: Context, variables: Sequence[str], standard: Names, expand: Callable[[str], str], known: Collection[str]
) -> Ranges:
    """`known` are the formulas of the text that were taken as definitions."""
    found, names = Ranges(), standard.binding(variables, Role.GIVEN)
    links: list[syntax.Compare] = []
    sure: set[str] = set()
    for text in (*context.stated, *context.earlier):
        fresh: list[syntax.Compare] = []
        stated = text in context.stated
        for tex in (tex for tex in _conditions(text) if tex not in known):
            read = _links(tex := expand(tex), names, variables)
            fresh += read or []
            # A relation between functions, such as `a_n = n!`, restricts no variable.
            if read is None and stated and not re.match(r"[^=<>]*[_(][^=<>]*=|.*\\in\s*\\mathbb\s*\{?N", tex):
                found.doubts.append("a condition in the text beside it was not read")
        if stated and variables and (word := _UNREAD.search(text)):
            found.doubts.append(f"the word '{word[1]}' in the text beside it was not read")
        # A nearer text decides where a variable starts. An earlier one speaks only of variables that are still open.
        settled = {name for link in links if _is_start(link) for name in _about(link)}
        mentioned = {name for link in links if _is_order(link) for name in _about(link)}
        if stated:
            fresh = [link for link in fresh if not (_is_start(link) and _about(link) <= settled)]
            sure |= {name for link in fresh if _is_order(link) for name in _about(link)}
        else:
            # In `0 <= k <= n` the start of n is only inferred, so an earlier `n >= 1` may still be in force.
            sure -= {name for link in fresh if _is_start(link) for name in _about(link)} - settled
            fresh = [link for link in fresh if _is_order(link) and _about(link) - mentioned]
        links += [link for link in dict.fromkeys(fresh) if link not in links]
    restricted = {name for link in links if not _is_order(link) for name in _about(link)}
    for text in context.earlier:
        open_ = set(variables) - restricted - (set() if _SUPPOSES.search(text) else sure)
        if _left_out(text, names, variables, expand, links) & open_:
            found.doubts.append("a condition in an earlier sentence may still be in force")
    _bind(found, variables, links, sure)
    return found


def _lowest(name: str, links: Sequence[syntax.Compare], seen: frozenset[str] = frozenset()) -> int | None:
    lows = []
    for link in links:
        left, right = link.operands
        if _is_order(link) and right == syntax.Variable(name, True):
            negative = isinstance(left, syntax.Negate)
            number = left.operand if isinstance(left, syntax.Negate) else left
            low = int(number.value) * (1 - 2 * negative) if isinstance(number, syntax.Number) else None
            if isinstance(left, syntax.Variable) and left.name not in seen:
                low = _lowest(left.name, links, seen | {name})
            lows += [] if low is None else [low + (link.operators[0] == "<")]
    return max(lows, default=None)


def _bind(found: Ranges, variables: Sequence[str], links: list[syntax.Compare], sure: Collection[str]) -> None:
    def uppers(name: str) -> list[syntax.Compare]:
        return [x for x in links if _is_order(x) and x.operands[0] == syntax.Variable(name, True)]

    pending, bound, left_over = list(variables), set[str](), list(links)
    while pending:
        ready = [name for name in pending if all(_about(x.operands[1]) <= bound for x in uppers(name))]
        name = min(ready or pending, key=lambda name: name != "n")
        low = _lowest(name, links)
        found.guessed += [name] * (low is None or name not in sure)
        used = [link for link in links if _is_start(link) and _about(link) == {name}]
        if upper := next((x for x in uppers(name) if _about(x.operands[1]) <= bound), None):
            high = upper.operands[1] if upper.operators[0] == "<=" else next_integer(upper.operands[1], "-")
            found.bindings.append(f"{name} in {as_text(syntax.Range(syntax.integer(low or 0), high))}")
        else:
            found.bindings.append(f"{name} >= {low or 0}")
        left_over = [link for link in left_over if link != upper and link not in used]
        pending.remove(name)
        bound.add(name)
    if left_over and found.bindings:
        found.bindings[-1] += f" if {as_text(conjunction(list(left_over)))}"
