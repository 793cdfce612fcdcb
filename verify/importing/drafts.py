"""Decides what each display of a paper is, and drafts the keys of its claim file.

Grammars and definitions are found first, since a symbol may be used before the display that defines it. Every draft is
loaded as a claim, with 0 for each symbol that the paper defines only in words. One that does not load is `unread`.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import product

from verify.errors import ClaimError, Undeclared
from verify.importing import prose
from verify.importing.definitions import Definition, Definitions, Local
from verify.importing.entries import Entries, as_yaml
from verify.importing.formulas import GRAMMAR_FORMS, Draft, Formula, Formulas
from verify.importing.symbols import INTEGERS, LETTERS, Heads, Survey, head_text
from verify.language.notation.latex.terms import RANGE
from verify.language.notation.latex.tokens import flattened
from verify.spec.claim import Claim
from verify.spec.load import load_text
from verify.spec.manuscript.paper import Paper

MAX_VARIABLES = 12
_CONSTANTS = frozenset({"pi", "e", "gamma", "zeta", "omega", "phi"})
_NOTATION = {"e": r"e\}?\s*\^", "d": r"\\int|d\}?\s*(?:\^\s*\S+\s*)?\}\s*\{[\s{]*(?:\\\w+[\s{]+)?d|d\s*/\s*d"}
"""Where these are no variables: in `e^x`, and in `dx`."""


@dataclass
class _Trial:
    """A formula with all that must be declared for it."""

    draft: Draft
    claim: str
    survey: Survey
    local: Sequence[Local] = ()
    used: Sequence[Definition] = ()
    needs: Heads = field(default_factory=dict)
    grammar: Formula | None = None
    free: list[str] = field(default_factory=list)
    """The names that are to be letters or variables of `for`."""
    letters: list[str] = field(default_factory=list)
    """Further letters, which only its definitions hold."""
    doubts: list[str] = field(default_factory=list)


class Importer:
    def __init__(self, paper: Paper) -> None:
        self.paper, self.formulas = paper, Formulas(paper)
        self.drafts = self.formulas.drafts
        self.definitions = Definitions(self.formulas)
        families = {x.name for y in self.drafts if y.formula and y.formula.is_grammar for x in y.formula.survey.uses}
        self.letters = [name for name in self.formulas.symbols.letters if name not in families]
        """Those of the shared file."""
        self._grammars: list[Draft] = []
        for draft in self.drafts:
            if draft.formula and draft.formula.is_grammar:
                self._take_grammar(draft, draft.formula)
        for definition in list(self.definitions.found.values()):
            self._try_definition(definition)
        for draft in self.drafts:
            if draft.formula and not draft.status:
                self._take_claim(draft, draft.formula)

    def _take_grammar(self, draft: Draft, formula: Formula) -> None:
        try:
            if not self.formulas.standard.get("D"):
                raise ClaimError("an arrow is read only as a rule of a grammar, and the paper has no D")
            self._loaded(_Trial(draft, "0 = 0", formula.survey, grammar=formula, free=_constants(formula)))
        except ClaimError as error:
            draft.refuse(error.cause)
        else:
            draft.status = "definition"
            self._grammars.append(draft)

    def _try_definition(self, definition: Definition) -> None:
        """If it cannot be read, its symbol is among those to be defined."""
        name, parameters = definition.head.name, definition.head.parameters
        call = head_text(name, ["0"] * len(parameters))
        try:
            self._loaded(self._trial(definition.draft, f"{call} = 0", Survey(), {name: {parameters}}))
        except ClaimError as error:
            self.definitions.drop(definition, error.cause)

    def _take_claim(self, draft: Draft, formula: Formula) -> None:
        heads = self.formulas.symbols.heads(formula.survey)
        local = self.definitions.local(draft, formula.survey, heads)
        for alone, taken in product((False, True), [local, []] if local else [local]):
            trial = self._trial(draft, formula.written, formula.survey, heads, taken)
            if alone and (trial.used or trial.needs):
                return
            draft.alone = alone
            trial.doubts += ["a definition in the text beside it was not read"] * (taken != local)
            try:
                claim, keys, ranges = self._loaded(trial)
            except ClaimError as error:
                draft.refuse(error.cause)
                continue
            doubts = dict.fromkeys((*trial.doubts, *ranges.doubts, *self._doubts(trial, claim)))
            guessed = {"range": ", ".join(ranges.guessed), "reading": "; ".join(doubts)}
            keys = {
                "needs": ", ".join(self.wanted(trial.needs)),
                **keys,
                "guessed": {k: x for k, x in guessed.items() if x},
            }
            draft.keys = {key: value for key, value in keys.items() if value} | {"claim": trial.claim}
            draft.status, draft.needs = "needs" if trial.needs else "claim", trial.needs
            return

    def wanted(self, needs: Heads) -> dict[str, str]:
        """For each symbol, what `needs` says and its name. It is a head if a display defines the name otherwise."""
        defined = {name for name, _ in self.definitions.found}
        return {
            head_text(name, parameters if name in defined else ()): name
            for name, lists in needs.items()
            for parameters in sorted(lists) or [()]
        }

    def _trial(self, draft: Draft, claim: str, found: Survey, heads: Heads, local: Sequence[Local] = ()) -> _Trial:
        found = replace(found, bare=dict(found.bare))
        for each in local:
            found.bare |= {name: None for name in each.formula.survey.bare if name not in each.head.parameters}
            heads = self.formulas.symbols.heads(each.formula.survey) | heads
        used, needs = self.definitions.closure(found, heads)
        trial = _Trial(draft, claim, found, local, used)
        own = {each.head.name for each in local if not each.head.special}
        formulas = [*filter(None, [draft.formula]), *(case for each in used for case in each.cases.values())]
        derived = [x.text for each in formulas for x in flattened(each.tokens) if x.is_name(*GRAMMAR_FORMS)]
        if derived and self.formulas.standard.get("D"):
            if (chosen := self._grammar_for(draft)) and chosen.formula:
                trial.grammar, own = chosen.formula, own | chosen.formula.ruled
                found.bare |= dict.fromkeys(_constants(chosen.formula))
                trial.doubts += [f"the grammar is taken to be the one at {chosen.place}"] * (len(self._grammars) > 1)
            else:
                needs[derived[0]] = set()
        trial.needs = {name: lists for name, lists in needs.items() if name not in own}
        taken = {*own, *needs, *heads, *(each.head.name for each in used)}
        inherited = [
            x for y in used for case in y.cases.values() for x in case.survey.bare if x not in y.head.parameters
        ]
        text = draft.formula.latex.text if draft.formula else ""
        taken |= {name for name, pattern in _NOTATION.items() if name not in found.bare or re.search(pattern, text)}
        trial.free = [
            x for x in dict.fromkeys((*found.bare, *filter(INTEGERS.__contains__, inherited))) if x not in taken
        ]
        # A parameter such as the x of `A(n, x)` is a letter too, so that `A_n` can stand for the polynomial.
        lists = [*(x for lists in trial.needs.values() for x in sorted(lists)), *(x.head.parameters for x in used)]
        inherited += [name for parameters in lists for name in parameters if name in LETTERS]
        trial.letters = [name for name in inherited if name not in taken]
        return trial

    def _grammar_for(self, draft: Draft) -> Draft | None:
        """The last before it, or one that the text has referred to since."""
        chosen = None
        for each in self.drafts[: self.drafts.index(draft) + 1]:
            for label in re.findall(r"ref\{([^{}]*)\}", each.display.before):
                chosen = next((x for x in self._grammars if label in x.display.labels), chosen)
            chosen = each if each in self._grammars else chosen
        # One with an infinite alphabet is of no use to a formula that has its letter with no index.
        bare = draft.formula.survey.bare if draft.formula else {}
        while chosen and chosen.formula and any(use.name in bare for use in chosen.formula.survey.uses):
            chosen = next(reversed(self._grammars[: self._grammars.index(chosen)]), None)
        return chosen

    def _loaded(self, trial: _Trial) -> tuple[Claim, Entries, prose.Ranges]:
        """Declares the free names, and then any that a sign was thought to bind, but does not."""
        formula, free = trial.draft.formula, list(trial.free)
        while len(free) <= MAX_VARIABLES:
            integers = [name for name in free if prose.is_integer(name, trial.survey, trial.draft.context)]
            letters = [name for name in dict.fromkeys((*free, *trial.letters)) if name not in integers]
            # A condition in the display binds its own variables if it can, so that it too is read afresh.
            others = [name for name in integers if not formula or name not in formula.conditioned]
            try:
                if others != integers:
                    try:
                        return self._declaring(trial, others, letters)
                    except ClaimError:
                        pass
                return self._declaring(trial, integers, letters)
            except Undeclared as error:
                if error.name in (*free, *letters) or error.name not in trial.survey.inner:
                    raise
                free.append(error.name)
        raise ClaimError(f"it has more than {MAX_VARIABLES} variables")

    def _declaring(self, trial: _Trial, integers: list[str], letters: list[str]) -> tuple[Claim, Entries, prose.Ranges]:
        draft, known = trial.draft, [each.tex for each in trial.local]
        ranges = prose.ranges(draft.context, integers, self.formulas.standard, draft.expanded, known)
        local = {each.head.text: each.formula.written for each in trial.local}
        keys: Entries = {"grammar": trial.grammar.written if trial.grammar else "", "letters": ", ".join(letters)}
        keys |= {"define": local, "for": ", ".join(ranges.bindings)}
        define = {
            head_text(name, parameters): "1..n" if name.endswith(RANGE) else "0"
            for name, lists in trial.needs.items()
            for parameters in {len(each): each for each in sorted(lists)}.values()
        }
        # Of the shared definitions, only those can matter that it uses or has the name of.
        named = {*letters, *(x.text for y in (draft.formula, trial.grammar) if y for x in flattened(y.tokens))}
        shared = [x for x in self.definitions.found.values() if x in trial.used or x.head.name in named]
        define |= {key: text for each in shared if not draft.alone for key, text in each.entries.items()}
        whole: Entries = {**keys, "manuscript": self.paper.path.name, "imported": draft.place, "define": define | local}
        whole["letters"] = ", ".join(dict.fromkeys((*letters, *(() if draft.alone else self.letters))))
        if any(trial.needs.get(name) == set() for name in GRAMMAR_FORMS):
            whole["grammar"] = "stand_in -> 0"
        text = as_yaml({key: value for key, value in whole.items() if value} | {"claim": trial.claim})
        return load_text(text, self.paper.path.with_name("<import>")), keys, ranges

    def _doubts(self, trial: _Trial, claim: Claim) -> list[str]:
        """A name that was taken for a formal variable may have a value, or obey a relation."""
        draft, doubts, known = trial.draft, [], [each.tex for each in trial.local]
        near = [tex for text in draft.context.stated for tex in prose.formulas(text) if tex not in known]
        ordinary = LETTERS | (trial.grammar.ruled if trial.grammar else set())
        for name in sorted({x for statement in claim.statements for x in claim.letters_in(statement)}):
            spelled = rf"(?<![A-Za-z\\])(?:\\var|\\)?{re.escape(name)}(?![A-Za-z])"
            related = any(re.search(spelled, tex) and re.match(r"[^_(]*=", tex) for tex in near)
            valued = any(re.match(rf"\$\s*{spelled}\s*(?::?=|\\coloneq)", tex) for tex in self.paper.inline)
            unusual = name in _CONSTANTS or name[0].isupper() or "_" in name or valued
            doubts += [f"{name} is taken for a formal variable"] * (related or (unusual and name not in ordinary))
        if "i" in trial.free and "i" not in trial.survey.counting:
            doubts.append("i is taken for an integer")
        overruled = self.definitions.overruled(draft)
        for each in trial.used:
            if each.head.name in overruled:
                doubts.append(f"{each.head.name} is taken from {each.draft.place}, and not from the text beside it")
            again = self.definitions.redefined.get(name := each.head.name)
            if again and self.drafts.index(again) <= self.drafts.index(draft):
                doubts.append(f"{name} is taken from {each.draft.place}, though {again.place} may define it anew")
        return doubts


def _constants(grammar: Formula) -> list[str]:
    """The names in its right sides that have no rule. The index of an infinite alphabet is none."""
    indices = {index for use in grammar.survey.uses for index in use.lower}
    first = grammar.tokens[0].text
    return [name for name in grammar.survey.bare if name not in {*grammar.ruled, *indices, first}]
