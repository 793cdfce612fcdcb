r"""What the names of a formula are, told from how they are written, before any is declared.

In `A_n(x) = \sum_{k=0}^{n-1} \binom{n}{k} A_k(x) (x-1)^{n-1-k}` the name A is a function, with the head `A(n, x)`. Of
the bare names, k is an index, n is an integer since it stands in a subscript, and x is left to be a letter.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from verify import library
from verify.language.names import Meaning, Names, Role
from verify.language.notation.latex.brackets import stack_of
from verify.language.notation.latex.remainders import is_remainder
from verify.language.notation.latex.scanner import scan
from verify.language.notation.latex.terms import PLAIN, RANGE
from verify.language.notation.latex.tokens import (
    RELATIONS,
    Kind,
    Token,
    Tokens,
    flattened,
    holds,
    rewritten,
    spelled,
    split,
    unbraced,
)
from verify.language.notation.unicode import GREEK, from_unicode
from verify.language.snippet import Snippet

INTEGERS = frozenset({*"ijklmn", "N", "ell"})
LETTERS = frozenset("xyztq")
"""The names that are taken for formal variables without more ado."""
Heads = dict[str, set[tuple[str, ...]]]
"""Functions by name, each with its lists of parameters."""
_SIGNS = {"\\sum", "\\prod"}
_WORD = re.compile(r"(?<![\\A-Za-z])[a-z]{3,}(?=\s*(?:_\s*(?:\w|\{\w*\})\s*)?(?:\\left)?\()")


@dataclass(frozen=True)
class Use:
    """One place where a name is written as a function. Each of its arguments is a bare name, or else None."""

    name: str
    lower: tuple[str | None, ...]
    bracket: tuple[str | None, ...] = ()
    sure: bool = True
    """Whether the bracket can only hold arguments, as one with a comma or a single symbol does."""

    @property
    def arguments(self) -> tuple[str | None, ...]:
        return self.lower + self.bracket


@dataclass
class Survey:
    uses: list[Use] = field(default_factory=list)
    bare: dict[str, None] = field(default_factory=dict)
    """The names that stand with no arguments, outside any sign that may bind them, in their order."""
    inner: set[str] = field(default_factory=set)
    """Those that stand under a sign which may bind them."""
    counting: set[str] = field(default_factory=set)
    """Those that stand where only an integer can."""
    exponents: set[str] = field(default_factory=set)


def tokens_of(latex: Snippet, names: Names) -> list[Token]:
    """A word before a bracket, as in `asc(\\pi)`, is one name, unless each of its letters also stands alone."""
    alone = set(re.findall(r"(?<![\\A-Za-z])[A-Za-z](?![A-Za-z])", latex.text)) | LETTERS
    words = [word for word in _WORD.findall(latex.text) if not set(word) <= alone and not names.get(word)]
    names = names.declaring(dict.fromkeys(words, Meaning(Role.DEFINITION, None)))
    return rewritten(scan(from_unicode(latex, latex=True), names), _with_bare_names)


def _with_bare_names(tokens: Tokens) -> list[Token]:
    """Macros put braces around a name, as in `{\\rm des}`. Those of an argument stay."""
    found = list(tokens)
    for at, token in enumerate(tokens):
        before = tokens[max(0, at - 2) : at]
        is_argument = holds(before[-1:], {"_", "^", "\\sqrt"}) or holds(before, {"\\frac", "\\binom"})
        if token.among({"{"}) and len(inside := unbraced([token])) == 1 and inside[0].is_name() and not is_argument:
            found[at] = replace(inside[0], start=token.start, stop=token.stop, space=token.space)
    return found


def standard_names(overloaded: frozenset[str], grammars: bool) -> Names:
    """The library's, less those to which papers give meanings of their own."""
    own = {*GREEK, *([] if grammars else ["D", "Gen"])}
    return Names({name: x for name, x in library.names().meanings.items() if name not in own}, overloaded=overloaded)


def _bare(run: Tokens) -> str | None:
    run = unbraced(run)
    return run[0].text if len(run) == 1 and run[0].is_name() else None


def _arguments(tokens: Tokens) -> tuple[str | None, ...]:
    return tuple(map(_bare, split(unbraced(tokens), {",", ";"})[0]))


def _names_in(tokens: Iterable[Token]) -> set[str]:
    return {token.text for token in flattened(list(tokens)) if token.is_name()}


def _scripts(tokens: Tokens, at: int) -> tuple[dict[str, Token], int]:
    """The scripts from this place on, and the place after them."""
    found: dict[str, Token] = {}
    while holds(tokens[at : at + 1], {"'"}) or (at + 1 < len(tokens) and tokens[at].among({"_", "^"} - found.keys())):
        if tokens[at].text != "'":
            found[tokens[at].text] = tokens[at + 1]
        at += 1 if tokens[at].text == "'" else 2
    return found, at


def _indices(lower: Tokens) -> set[str]:
    """The names that a sign with this subscript may bind."""
    lower = unbraced(lower)
    return _names_in(lower[:1] if holds(lower[1:2], {"=", "in", "divides"}) and not holds(lower, {","}) else lower)


class _Surveyor:
    def __init__(self, standard: Names, whole: Tokens, labels: bool) -> None:
        self.standard, self.found = standard, Survey()
        self._labels: set[int] = set()
        """The subscripts that are part of a name, as the e of `m_e(T)` is."""
        lowered = {
            id(x)
            for run in (whole, *(x.inside for x in flattened(whole)))
            for a, b in pairwise(run)
            if a.among({"_"})
            for x in unbraced([b])
        }
        self._values = {x.text for x in flattened(whole) if x.is_name() and not (labels and id(x) in lowered)}

    def walk(self, tokens: Tokens, outer: frozenset[str]) -> None:
        bound = outer
        for at, token in enumerate(tokens):
            is_script = bool(at) and tokens[at - 1].among({"_", "^"})
            scripts, after = ({}, len(tokens)) if is_script else _scripts(tokens, at + 1)
            lower = [scripts["_"]] if "_" in scripts else []
            if id(token) in self._labels:
                continue
            if token.among(RELATIONS):
                bound = outer
            elif token.kind is Kind.GROUP and at and tokens[at - 1].is_name("det") and lower:
                # The ranges of a determinant follow its entry.
                limits = split(unbraced(lower), RELATIONS)[0]
                self.walk(token.inside, bound := bound | _indices(lower) - _names_in(limits[-1]))
            elif token.among(_SIGNS) or (token.is_name("max", "min") and lower):
                bound |= _indices(lower)
                self.found.counting |= _names_in(scripts.values())
                if (index := _bare(lower)) and index not in INTEGERS and not (index.islower() and len(index) == 1):
                    self.found.uses.append(Use(index + RANGE, ("n",)))
                    self.found.bare["n"] = None
            elif token.among({"!", "!!"}) and at:
                self.found.counting |= _names_in(tokens[at - 1 : at])
            elif token.among({"\\binom"}):
                self.found.counting |= _names_in(tokens[at + 2 : at + 3])
            elif token.among({"^"}):
                raised = tokens[at + 1 : at + 2]
                self.found.exponents |= set() if at and tokens[at - 1].is_name("e") else _names_in(raised)
            elif token.among({"\\pmod", "mod", "\\mod"}):
                self.found.counting |= _names_in(tokens[at + 1 : at + 2])
            elif token.is_name() and not self.standard.get(token.text):
                self._name(tokens, at, scripts, after, bound)
            elif token.kind is Kind.GROUP:
                self._group(token, lower, bound, after_name=bool(at) and tokens[at - 1].is_name())

    def _group(self, token: Token, lower: Tokens, bound: frozenset[str], after_name: bool) -> None:
        stack = stack_of(token)
        if stack and stack.bracket != "/":
            self.found.counting |= _names_in(stack.bottom if stack.bracket == "(" else token.inside)
        if token.among({"\\lfloor", "\\lceil"}):
            self.found.counting |= _names_in(token.inside)
        if token.among({"("}) and lower and not stack and not holds(lower[0].inside, RELATIONS):
            self.found.counting |= _names_in(lower)
            if not holds(token.inside, {";"}) and not after_name:
                self.found.uses.append(Use("pochhammer", (), ("a", "n")))
        if token.among({"\\{"}) and holds(token.inside, {":", "divides"}):
            bound |= _names_in(token.inside[:1])
            bound |= _names_in(split(token.inside, {"some"})[0][-1][:1]) if holds(token.inside, {"some"}) else set()
        self.walk(token.inside, bound)

    def _name(self, tokens: Tokens, at: int, scripts: Mapping[str, Token], after: int, bound: frozenset[str]) -> None:
        name, following = tokens[at].text, tokens[after] if after < len(tokens) else None
        lower = _arguments([scripts["_"]]) if "_" in scripts else ()
        if name == "S" and lower and at and tokens[at - 1].among({"in"}):
            self.found.counting |= _names_in([scripts["_"]])
            return
        if (name == "delta" and lower) or (name == "F" and re.fullmatch(r"_\d", spelled(tokens[max(0, at - 2) : at]))):
            return
        if at and is_remainder(tokens[at - 1 : at + 2]):
            return
        if name == "partial" or (name == "chi" and following and holds(following.inside, RELATIONS)):
            return
        is_called = following is not None and following.among({"("})
        if is_called and len(lower) == 1 and (label := lower[0]) and label not in self._values | INTEGERS | set("pqrs"):
            self._labels.add(id(scripts["_"]))
            name, lower = f"{name}_{label}", ()
        self.found.counting |= _names_in([scripts["_"]]) if lower else set()
        raised = unbraced([scripts["^"]]) if "^" in scripts else ()
        if spelled(raised) == "*":
            name += "_star"
        if lower and len(raised) == 1 and raised[0].among({"("}):
            lower += _arguments(raised[0].inside)
        is_word = len(name) > 1 and name.isalpha() and name not in {*GREEK, *INTEGERS}
        touching = following and is_called and not stack_of(following) and (is_word or not following.space)
        inside = following.inside if following and touching and not holds(tokens[after + 1 : after + 2], {"_"}) else ()
        sure = holds(inside, {",", ";"}) or len(unbraced(inside)) == 1
        if name in bound and (name not in INTEGERS or not lower):
            self.found.inner.add(name)
        elif lower or (inside and (name not in INTEGERS | LETTERS or (sure and "^" not in scripts))):
            self.found.uses.append(Use(name, lower, _arguments(inside) if inside else (), sure or not inside))
        elif is_word and following and following.is_name():
            self.found.uses.append(Use(name, (), (following.text,)))
        else:
            self.found.bare[name] = None


def survey(tokens: Tokens, standard: Names, labels: bool = True) -> Survey:
    """With `labels`, a subscript whose name stands nowhere else is part of the name that it is on."""
    surveyor = _Surveyor(standard, tokens, labels)
    surveyor.walk(tokens, frozenset())
    return surveyor.found


class Symbols:
    """The functions of a whole paper. A name that it writes in two ways with as many arguments gets a second name."""

    def __init__(self, surveys: Sequence[Survey]) -> None:
        self._uses: dict[str, list[Use]] = {}
        for use in (use for each in surveys for use in each.uses if use.lower or use.sure):
            self._uses.setdefault(use.name, []).append(use)
        self._bare = {name for each in surveys for name in each.bare}

    @property
    def letters(self) -> list[str]:
        """The ordinary letters that its functions take as arguments."""
        arguments = {name for uses in self._uses.values() for use in uses for name in use.bracket}
        return sorted(name for name in LETTERS & arguments if name not in self)

    def __contains__(self, name: str) -> bool:
        return name in self._uses

    def _name(self, use: Use) -> str:
        others = self._uses.get(use.name, [])
        alike = [x for x in others if x.lower and x.sure and len(x.arguments) == len(use.arguments)]
        shared = any(x.bracket or set(use.bracket) & LETTERS for x in alike)
        also_a_letter = len(use.name) == 1 and use.name.islower() and use.name in self._bare
        return use.name + PLAIN * (not use.lower and (shared or also_a_letter))

    def heads(self, found: Survey) -> Heads:
        """The functions in one formula, each with the lists of parameters that it needs."""
        heads: Heads = {}
        for use in found.uses:
            if use.lower or use.sure or (use.name in self and use.name not in found.bare) or use.name[0].isupper():
                heads.setdefault(self._name(use), set()).add(self._parameters(use))
        return heads

    def _parameters(self, use: Use) -> tuple[str, ...]:
        """`A_n` has the parameters of `A_n(x)`, and so has `A_n(1 - x)`, if the paper writes that anywhere."""
        alike = [x for x in self._uses.get(use.name, []) if len(x.lower) == len(use.lower) and x.sure]
        fitting = [x for x in alike if len(x.bracket) == len(use.bracket)]
        if use.lower and not use.bracket:
            fitting = [x for x in alike if x.bracket and set(x.bracket) <= LETTERS] or fitting
        elif use.lower and not use.sure and not fitting:
            fitting = [Use(use.name, use.lower)]
        best = max(fitting or [use], key=lambda x: (len(set(filter(None, x.arguments))), "n" in x.arguments))
        spare = _spare(best.arguments)
        taken: list[str] = []
        for name in best.arguments:
            taken.append(name if name and name not in taken else next(spare))
        return tuple(taken)


def _spare(taken: Sequence[str | None]) -> Iterator[str]:
    return (name for name in (*"nkmjr", *(f"a{at}" for at in range(len(taken)))) if name not in taken)


def head_text(name: str, parameters: Sequence[str]) -> str:
    return f"{name}({', '.join(parameters)})" if parameters else name
