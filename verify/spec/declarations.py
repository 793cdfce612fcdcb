"""Gathers the letters, grammars and definitions of a file and its includes, and parses them once all are named."""

import hashlib
import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import TypeVar

from verify import library
from verify.errors import ClaimError, Place
from verify.language import syntax
from verify.language.concrete import bare_name
from verify.language.names import Meaning, Names, Role
from verify.language.notation.equations import Equation, equations
from verify.language.notation.latex.terms import PLAIN
from verify.language.parser import Head, parse_head, parse_heads, split_rules
from verify.language.printing import head_text
from verify.language.snippet import Snippet
from verify.spec import data, document, facts, files, keys, named
from verify.spec.claim import FORMAT
from verify.spec.encoding import encoding_warnings
from verify.spec.manuscript import paper
from verify.spec.manuscript.excerpt import Quoter

MAX_FILES = 100
Content = TypeVar("Content")


@dataclass(frozen=True)
class _Entry:
    """One line under `define`, `data` or `support`."""

    section: str
    head: Head
    body: document.Item | Equation
    path: Path


@lru_cache(maxsize=512)
def _readings(place: Place) -> deque[tuple[tuple[Snippet, Snippet, Names], syntax.Case]]:
    """The last few of the definition that stands there. Most claims that include it have the same names."""
    return deque(maxlen=8)


class Declarations:
    def __init__(self, lenient: bool = False) -> None:
        self.lenient = lenient
        self.written: list[str] = []
        """The text of each definition's body and of each grammar."""
        self.unread: dict[syntax.Key, ClaimError] = {}
        """The fault of each definition that `definitions` passed over."""
        self.files: dict[Path, str] = {}
        self.warnings: list[str] = []
        self._open: list[Path] = []
        self._meanings: dict[str, Meaning] = {}
        self._grammars: list[tuple[str, document.Item]] = []
        self._defined: list[_Entry] = []
        self.quoter = Quoter()

    def read(self, path: Path, as_named: Callable[[str], Content]) -> Content:
        """The file counts among the claim's files only once `as_named` has accepted its text."""
        saved = files.read_bytes(path)
        content = as_named(files.decode(saved, str(path)))
        self.files[path.resolve()] = hashlib.sha256(saved).hexdigest()
        self.warnings += encoding_warnings(saved, path)
        return content

    def add(self, root: document.Item, path: Path, allowed: Iterable[str] = keys.KEYS) -> dict[str, document.Item]:
        """Take in one file, includes first, and return its keys."""
        if not isinstance(root, document.Table):
            raise ClaimError("a claim file holds lines of the form 'key: value'", root.place, "start with 'claim: '")
        for key, value in root.pairs:
            if document.text(key).lower() == "format" and keys.whole_number(value, 1) > FORMAT:
                raise ClaimError(f"this release reads claim files up to format {FORMAT}", value.place, "upgrade verify")
        found = keys.keyed(root, tuple(allowed), "claim: 1 + 1 = 2")
        if "manuscript" in found:
            self._manuscript(found["manuscript"], path)
        self._open.append(path.resolve())
        for included, name in references(found.get("include"), path):
            self.include(included, name)
        self._open.pop()
        grammars = [("", found["grammar"])] if "grammar" in found else []
        for key, rules in document.pairs(found["grammars"], "G: x -> x y") if "grammars" in found else ():
            grammars.append((parse_head(document.formula(key)).name, rules))
            self._meanings |= {f"{form}_{grammars[-1][0]}": Meaning(Role.FORM, None) for form in ("D", "Gen")}
        self._grammars += grammars
        self.written += [rules.value.text for _, rules in grammars if isinstance(rules, document.Text)]
        heads = [head for _, rules in grammars for head, _ in self._rules(rules, library.names())]
        for listed in document.formulas(found["letters"]) if "letters" in found else ():
            heads += parse_heads(self.quoter.formula(listed, Names({})))
        for head in heads:
            if head.patterns and not head.indexed:
                raise ClaimError("a letter takes no arguments", head.place, f"write {head.name}[i] for a family")
            self._declare(head, Meaning(Role.LETTER_FAMILY if head.indexed else Role.LETTER))
        for section in ("define", "data", "support"):
            for left, body in self._entries(found[section], section) if section in found else ():
                head = parse_head(left, overloaded=self._overloaded())
                if head.indexed:
                    raise ClaimError("a definition takes round brackets", head.place, f"write {head.name}(n)")
                if section != "support":
                    self._declare(head, Meaning(Role.DEFINITION, (len(head.patterns),) if head.patterns else ()))
                self._defined.append(_Entry(section, head, body, path))
        return found

    def _entries(self, item: document.Item, section: str) -> Iterator[tuple[Snippet, document.Item | Equation]]:
        """Each head with its body. A definition may also be a pasted equation, or a `\\ref` to one."""
        for part in item.items if isinstance(item, document.Listing) else (item,):
            if section == "define" and isinstance(part, document.Text):
                self.written.append(part.value.text)
                pasted = equations(self.quoter.formula(document.formula(part), Names({})))
                yield from ((equation.head, equation) for equation in pasted)
                continue
            for key, body in document.pairs(part, "f(n): n^2"):
                head = self.quoter.formula(document.formula(key), Names({}))
                self.written += [body.value.text] if isinstance(body, document.Text) else []
                if section == "define" and (defining := self._equations_for(head, body)):
                    yield from defining
                else:
                    yield head, body

    def _equations_for(self, head: Snippet, body: document.Item) -> list[tuple[Snippet, Equation]]:
        """In `H(n): \\ref{eq:h}` the body is a display that defines H, and its own left side is the head."""
        if not isinstance(body, document.Text) or not self.quoter.paper:
            return []
        name, text = parse_head(head, overloaded=self._overloaded()).name, document.formula(body)
        try:
            found = equations(self.quoter.formula(text, Names({})))
            heads = [parse_head(each.head, overloaded=self._overloaded()).name for each in found]
        except ClaimError:
            return []
        own = [each for each, other in zip(found, heads, strict=True) if other == name.removesuffix(PLAIN)]
        plain = [each for each in own if "_" not in each.head.text.partition("(")[0]]
        if name.endswith(PLAIN):
            renamed = "$\\mathrm{" + name.replace("_", "\\_") + "}"
            ends = [re.search(r"(\\left)?\(|$", each.head.text) for each in plain]
            return [(x.head.rewrite(0, end.start(), renamed), x) for x, end in zip(plain, ends, strict=True) if end]
        return [(each.head, each) for each in own if each not in plain or plain == own]

    def _manuscript(self, item: document.Item, origin: Path) -> None:
        name = document.text(item)
        path = files.beside(origin, name if Path(name).suffix else name + ".tex", item.place)
        if self.quoter.paper and self.quoter.paper.path.resolve() != path.resolve():
            raise ClaimError(f"a claim has one manuscript, and that is {self.quoter.paper.path.name}", item.place)
        try:
            self.quoter.paper = self.quoter.paper or paper.read(path)
        except ClaimError as error:
            raise ClaimError(error.cause, error.place or item.place, error.fix) from None

    def _overloaded(self) -> frozenset[str]:
        return self.quoter.paper.overloaded if self.quoter.paper else frozenset()

    def include(self, path: Path, name: Snippet) -> None:
        if not path.name.startswith("_"):
            raise ClaimError("the name of an included file must start with '_'", name.place())
        if path.resolve() in self._open:
            raise ClaimError(f"{path.name} includes itself", name.place())
        if len(self.files) >= MAX_FILES:
            raise ClaimError(f"there are more includes than the limit of {MAX_FILES}", name.place())
        if path.resolve() not in self.files:
            self.add(self.read(path, lambda text: named.shared_file(text, path, name)), path, keys.SHARED)

    def _declare(self, head: Head, meaning: Meaning) -> None:
        earlier = self._meanings.get(head.name, meaning)
        if (earlier.role, earlier.callable) != (meaning.role, meaning.callable):
            raise ClaimError(f"'{head.name}' is declared twice, in different ways", head.place, "rename one of them")
        self._meanings[head.name] = replace(
            meaning, arities=tuple(sorted({*(earlier.arities or ()), *(meaning.arities or ())}))
        )

    def names(self) -> Names:
        """The library's and the files', with what is known of each definition before its body is read."""
        slots: dict[str, dict[int, list[str | None]]] = {}
        letters = set(self.letters())
        for entry in self._defined:
            own = slots.setdefault(entry.head.name, {}).setdefault(
                len(entry.head.patterns), [None] * len(entry.head.patterns)
            )
            own[:] = [
                str(x) if x in letters else old for x, old in zip(map(bare_name, entry.head.patterns), own, strict=True)
            ]
        meanings = {
            name: replace(x, slots=tuple(map(tuple, slots.get(name, {}).values())))
            for name, x in self._meanings.items()
        }
        return replace(facts.library_names().declaring(meanings), overloaded=self._overloaded(), lenient=self.lenient)

    def informed(self, names: Names) -> Names:
        """The names, with what the bodies of the definitions tell. A body may need such facts to be read at all."""
        ruled = (
            [x for x, meaning in self._meanings.items() if meaning.role is not Role.DEFINITION]
            if self._grammars
            else []
        )
        cases: dict[str, list[syntax.Case]] = {}
        unread = [entry for entry in self._defined if entry.section == "define"]
        while True:
            names, tried, unread = facts.with_facts(names, cases, ruled), unread, []
            for entry in tried:
                try:
                    case = self._case(entry, names)
                    cases.setdefault(entry.head.name, []).append(case)
                except ClaimError:
                    unread.append(entry)
            if len(unread) == len(tried):
                return names

    def _case(self, entry: _Entry, names: Names) -> syntax.Case:
        head, body = entry.head, entry.body
        if isinstance(body, Equation):
            return head.case(body, names)
        text = self.quoter.formula(document.formula(body), names)
        readings, given = _readings(head.place), (head.snippet, text, names)
        if (case := next((case for earlier, case in readings if earlier == given), None)) is None:
            readings.appendleft((given, case := head.case(text, names)))
        return case

    def _rules(self, item: document.Item, names: Names) -> list[tuple[Head, Snippet]]:
        def formula(text: Snippet) -> Snippet:
            return self.quoter.formula(text, names)

        if isinstance(item, document.Table):
            return [
                (parse_head(formula(document.formula(x)), False), formula(document.formula(body)))
                for x, body in item.pairs
            ]
        return [rule for text in document.formulas(item) for rule in split_rules(formula(text), names)]

    def declares(self, symbol: str) -> bool:
        """Whether the files give a meaning to a name, or to a head such as `C(n, k)`. A grammar does to D and Gen."""
        name, bracket, _ = symbol.partition("(")
        if bracket:
            return name in self._meanings and symbol.count(",") + 1 in (self._meanings[name].arities or ())
        return name in self._meanings or (name in ("D", "Gen") and bool(self._grammars))

    def letters(self) -> tuple[str, ...]:
        return tuple(name for name, meaning in self._meanings.items() if meaning.role is Role.LETTER)

    def grammars(self, names: Names) -> dict[str, dict[str, syntax.Definition]]:
        cases: dict[str, dict[str, list[syntax.Case]]] = {}
        for name, rules in self._grammars:
            for head, body in self._rules(rules, names):
                cases.setdefault(name, {}).setdefault(head.name, []).append(head.case(body, names))
        return {name: {x: _definition(x, found) for x, found in rules.items()} for name, rules in cases.items()}

    def definitions(self, names: Names, drafts: bool = False) -> dict[syntax.Key, syntax.Definition]:
        """Among `drafts`, one that cannot be read is passed over: it is a fault only for a claim that uses it."""
        cases: dict[syntax.Key, list[syntax.Case]] = {}
        supports: dict[syntax.Key, list[syntax.Case]] = {}
        for entry in sorted(self._defined, key=lambda entry: entry.section == "support"):
            head = entry.head
            key = (head.name, len(head.patterns), False)
            if entry.section == "data" and not isinstance(entry.body, Equation):
                cases.setdefault(key, []).extend(data.cases(head, entry.body, names, entry.path, self.read))
                continue
            try:
                case = self._case(entry, names)
            except ClaimError as error:
                if not drafts:
                    raise
                self.unread.setdefault(key, error)
                continue
            if entry.section == "define":
                own = cases.setdefault(key, [])
                own += [] if drafts and case in own else [case]
            elif key in cases or key in self.unread:
                outside = (
                    syntax.Not(case.body)
                    if case.condition is None
                    else syntax.Logic("and", case.condition, syntax.Not(case.body))
                )
                supports.setdefault(key, []).insert(0, replace(case, body=syntax.Number(0), condition=outside))
            else:
                raise ClaimError(f"{head_text(head.name, case)} has a support but no definition", head.place)
        return {key: _definition(key[0], found, supports.get(key, ())) for key, found in cases.items()}


def references(item: document.Item | None, origin: Path) -> list[tuple[Path, Snippet]]:
    """The files that a key names, as a list or with commas between them."""
    names = [] if item is None else [name for listed in document.formulas(item) for name in listed.split()]
    return [(files.beside(origin, name.text, name.place()), name) for name in names]


def _definition(name: str, cases: list[syntax.Case], supports: Sequence[syntax.Case] = ()) -> syntax.Definition:
    """Special cases come before the general one, and otherwise keep the order of the file."""
    seen = set()
    for case in (*supports, *cases):
        shape = tuple(
            case.patterns.index(pattern) if isinstance(pattern, syntax.Variable) else pattern
            for pattern in case.patterns
        )
        if (shape, case.condition) in seen:
            raise ClaimError(f"{head_text(name, case)} is given twice", case.place, "keep one of the two")
        seen.add((shape, case.condition))
    ordered = sorted(
        cases, key=lambda case: (None not in case.parameters, case.condition is None and None not in case.parameters)
    )
    return syntax.Definition(name, (*supports, *ordered), place=(*supports, *cases)[0].place)
