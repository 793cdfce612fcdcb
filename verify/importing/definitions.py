r"""Which displays define a symbol, and which definitions a formula needs.

A display defines the symbol on its left if it says so, by `:=`, or if the words around it do: "is defined by", "let".
Without such a sign it is a claim about a symbol that the paper defines elsewhere.
"""

import re
from dataclasses import dataclass

from verify.importing.formulas import Draft, Formula, Formulas, Head
from verify.importing.symbols import INTEGERS, LETTERS, Heads, Survey
from verify.language.notation.latex.tokens import RELATIONS, spelled, split

_SIGN = re.compile(r":\s*=|\\(?:coloneqq?|colonequals|triangleq|defeq|eqdef)\b|(?:def|\\triangle)\W*\{?=")
_LEAD = re.compile(r"\b(?:[Dd]efin(?:e|es|ed|ing)|denote)\b|\b(?:[Ll]et|[Ww]rite|[Ss]et|[Pp]ut|[Ww]here)\W*$")
_ASSERTS = re.compile(r"\b(?:[Tt]hen|have|get|obtain|satisf\w+|follows|gives|yields|find|see|show)\b")
_TAIL = re.compile(r"\W*(?:(?:is|are) (?:known as|called)|be the|denotes?)\b")
_INLINE = re.compile(r"\b(?:[Ww]here|[Ww]ith|[Ll]et|[Pp]ut|[Ww]rite|convention)\b")


@dataclass(eq=False)
class Definition:
    head: Head
    draft: Draft
    cases: dict[str, Formula]
    """By their keys under `define`: the display, and the first values beside it."""

    @property
    def entries(self) -> dict[str, str]:
        return {key: formula.written for key, formula in self.cases.items()}


@dataclass(frozen=True)
class Local:
    """What "where $A_0(x) = 1$" or "let $r = \\sqrt{1-x}$" adds for one display."""

    tex: str
    head: Head
    formula: Formula


class Definitions:
    def __init__(self, formulas: Formulas) -> None:
        self.formulas = formulas
        self.found: dict[tuple[str, int], Definition] = {}
        self.redefined: dict[str, Draft] = {}
        """For a name that a later display seems to define again, the first such display. It becomes a claim."""
        follows_one = False
        for draft in formulas.drafts:
            if draft.formula and not draft.status and _says_so(draft, draft.formula, follows_one):
                self._take(draft, draft.formula)
                self._take_first_link(draft, draft.formula)
            follows_one = draft.status == "definition"

    def _take(self, draft: Draft, formula: Formula) -> None:
        heads = self.formulas.heads(formula)
        for head in {head.key: head for head in sorted(heads, key=lambda head: not head.special)}.values():
            earlier = self.found.get(head.key)
            if not head.parameters and (head.name in INTEGERS | LETTERS or head.name in self.formulas.symbols):
                continue
            if earlier and earlier.draft.display.whole == draft.display.whole and head.text not in earlier.cases:
                # Another row of the same `align`.
                earlier.cases[head.text], draft.status = formula, "definition"
            elif earlier:
                # To give a name to a second formula for it, with "is known as", is not to define it anew.
                if earlier.draft.display.tex.split() != draft.display.tex.split() and _introduces(draft, formula):
                    self.redefined.setdefault(head.name, draft)
            elif not any(name == head.name and bool(count) != bool(head.parameters) for name, count in self.found):
                near = self.formulas.equations_in(f"{draft.context.lead} {draft.context.tail}", draft)
                first = {x.text: each for _, x, each in near if x.special and x.key == head.key and x not in heads}
                self.found[head.key] = Definition(head, draft, {head.text: formula, **first})
                draft.status = "definition"

    def _take_first_link(self, draft: Draft, formula: Formula) -> None:
        """In `F(t) := a = b` the first link defines F, and the display is still a claim."""
        for link in filter(None, [self.formulas.first_link(formula)] * _introduces(draft, formula)):
            for head in self.formulas.heads(link):
                if any(name == head.name for name, _ in self.found):
                    if not self._has(head, link):
                        self.redefined.setdefault(head.name, draft)
                elif head.parameters and not head.special:
                    self.found[head.key] = Definition(head, draft, {head.text: link})

    def _has(self, head: Head, formula: Formula) -> bool:
        """Whether the equation only repeats a case of a shared definition."""
        cases = self.found[head.key].cases if head.key in self.found else {}
        return head.text in cases and _right_side(cases[head.text]) == _right_side(formula)

    def overruled(self, draft: Draft) -> set[str]:
        """The shared symbols to which the text beside a display gives another meaning, as by "where $a_n = 2^n$"."""
        return {
            head.name
            for text in filter(_INLINE.search, draft.context.stated)
            for _, head, formula in self.formulas.equations_in(text, draft)
            for each in self.found.values()
            if each.head.name == head.name and (not head.special or head.text in each.cases)
            if not self._has(head, formula)
        }

    def drop(self, definition: Definition, reason: str) -> None:
        del self.found[definition.head.key]
        for draft in self.formulas.drafts:
            if draft.formula in definition.cases.values():
                draft.refuse(f"as a definition of {definition.head.name}: {reason}")

    def local(self, draft: Draft, found: Survey, heads: Heads) -> list[Local]:
        local: dict[str, Local] = {}
        for text in filter(_INLINE.search, draft.context.stated):
            for tex, head, formula in self.formulas.equations_in(text, draft):
                shared = [each for each in self.found.values() if each.head.name == head.name]
                if head.special:
                    fits = head.name in heads and not any(head.text in each.cases for each in shared)
                else:
                    used = head.name in (heads if head.parameters else found.bare)
                    fits = used and not shared and head.name not in INTEGERS | LETTERS
                if fits:
                    local.setdefault(head.text, Local(tex, head, formula))
        return list(local.values())

    def closure(self, found: Survey, heads: Heads) -> tuple[list[Definition], Heads]:
        """The definitions that a formula uses, through others too, and the symbols that have none."""
        used: list[Definition] = []
        needs: Heads = {}
        pending: list[tuple[Survey, Heads, tuple[str, ...]]] = [(found, heads, ())]
        for each, functions, bound in pending:
            wanted = [(name, parameters) for name, lists in functions.items() for parameters in sorted(lists)]
            wanted += [(name, ()) for name in each.bare if name not in functions]
            for name, parameters in (pair for pair in wanted if pair[0] not in bound):
                definition = self._fitting(name, parameters)
                if definition and definition not in used:
                    used.append(definition)
                    for case in definition.cases.values():
                        pending.append(
                            (case.survey, self.formulas.symbols.heads(case.survey), definition.head.parameters)
                        )
                elif not definition and (parameters or self._is_named_in_words(name)):
                    needs.setdefault(name, set()).add(parameters)
        return used, needs

    def _fitting(self, name: str, parameters: tuple[str, ...]) -> Definition | None:
        """`A_n` and `A_n(x)` are one function, so a definition may have more letters, or fewer."""
        near = (
            each
            for (other, count), each in self.found.items()
            if other == name and {*each.head.parameters[len(parameters) :], *parameters[count:]} <= LETTERS
        )
        return self.found.get((name, len(parameters))) or next(near, None)

    def _is_named_in_words(self, name: str) -> bool:
        """As in "let $\\varphi$ be the golden ratio"."""
        named = re.compile(rf"\$\\?(?:var)?{re.escape(name)}\$ (?:(?:be|is|for) the|denotes?)\b")
        ordinary = name in INTEGERS | LETTERS | {"d", "e"}
        return not ordinary and any(named.search(f"{x.before} {x.after}") for x in self.formulas.paper.displays)


def _right_side(formula: Formula) -> str:
    return spelled(split(formula.tokens, RELATIONS)[0][-1]).rstrip(".,; ")


def _introduces(draft: Draft, formula: Formula) -> bool:
    cues = list(_LEAD.finditer(lead := draft.context.lead))
    worded = cues and not _ASSERTS.search(lead, cues[-1].end())
    return bool(worded or draft.display.theorem.lower().startswith("def") or _SIGN.search(formula.latex.text))


def _says_so(draft: Draft, formula: Formula, follows_one: bool) -> bool:
    listed = follows_one and re.fullmatch(r"\W*and\W*", draft.context.lead)
    return bool(_introduces(draft, formula) or listed or _TAIL.match(draft.display.after))
