"""Which name a run of letters, or a letter with an accent or in another font, stands for."""

import re
from collections import defaultdict
from dataclasses import replace

from verify.language.names import Names, Role
from verify.language.notation.latex.commands import ACCENTS
from verify.language.notation.latex.tokens import Kind, Token, Tokens, flattened, holds, rewritten, spelled
from verify.language.notation.subscripts import takes_one
from verify.language.notation.unicode import GREEK
from verify.language.sorts import INTEGERS

NUMBER_SETS = set("NZQRCP")


def letters(run: str, start: int, after: str, names: Names) -> list[Token]:
    """Each letter is a name of its own, unless several spell a declared name."""
    applied = bool(re.match(r"\s*(\(|_|'|\\left|\\[bB]ig)", after))
    subscript = re.match(r"\s*_\s*(?:\{\s*(\w+)\s*\}|(\w))", after)
    found = []
    at = 0
    while at < len(run):
        end = at + 1
        for longer in range(min(len(run), at + 100), at + 1, -1):
            meaning, last = names.get(run[at:longer]), longer == len(run)
            joined = last and subscript and names.get(f"{run[at:]}_{subscript[1] or subscript[2]}")
            if joined or (meaning and (not meaning.callable or (last and applied))):
                end = longer
                break
        found.append(Token(run[at:end], start + at, start + end, Kind.NAME))
        at = end
    return found


def respelled(tokens: Tokens, names: Names) -> list[Token]:
    """`\\tilde A` is the name `A_tilde`. It may stand for `A` where nothing else is called A."""
    spellings = defaultdict(set)
    for token in flattened(tokens):
        if token.is_name():
            spellings[token.text].add(token.marks)

    def named(token: Token) -> Token:
        if not token.marks:
            return token
        base, mark = token.text, "_".join(token.marks)
        own = f"{base}_{mark}"
        if declared := next((x for x in (own, base + mark, mark + base, f"{mark}_{base}") if names.get(x)), None):
            return replace(token, text=declared, marks=())
        if mark == "bb" and base in NUMBER_SETS and not takes_one(names, base):
            return Token(f"\\mathbb {base}", token.start, token.stop)
        alone, meaning = len(spellings[base]) == 1 and base not in names.overloaded, names.get(base)
        if own == "S_frak" and not (alone and takes_one(names, base)):
            return replace(token, text="permutations", marks=())
        if set(token.marks) & set(ACCENTS.values()):
            alone = alone and meaning is not None and meaning.role is Role.DEFINITION
        return replace(token, text=base if alone else own, marks=())

    tokens = rewritten(tokens, lambda run: _with_labels(list(map(named, run)), names))
    return _with_indices_joined(tokens, names)


def _with_labels(run: list[Token], names: Names) -> list[Token]:
    """`P_n^{(\\pk, \\des)}` is `P_pk_des` with the subscript n, since a statistic with no argument is no exponent."""

    def is_label(token: Token) -> bool:
        meaning, is_word = names.get(token.text), len(token.text) > 1 and token.text not in {*GREEK, "ell", "inf"}
        return token.is_name() and is_word and (meaning is None or meaning.callable)

    for at in reversed([at for at, token in enumerate(run[:-1]) if at and token.among({"^"})]):
        base = at - 3 if at > 2 and run[at - 2].among({"_"}) else at - 1
        words = [x for x in flattened(run[at + 1 : at + 2]) if not x.among({"{", "(", ","})]
        if run[base].is_name() and run[base].text[0].isupper() and words and all(map(is_label, words)):
            run[base] = replace(run[base], text="_".join(x.text for x in (run[base], *words)))
            del run[at : at + 2]
    return run


def _runs(tokens: Tokens) -> list[Tokens]:
    return [tokens, *(token.inside for token in flattened(tokens) if token.inside)]


def _joined(run: Tokens, at: int) -> tuple[str, int]:
    """The name at this place with its prime or its number, as in `k'` or `k_1`, and how many tokens that is."""
    name, after = run[at], run[at + 1 : at + 3]
    if name.is_name() and holds(after[:1], {"'"}):
        return f"{name.text}_prime", 2
    if name.is_name() and holds(after[:1], {"_"}) and spelled(after[1:]).isdigit():
        return f"{name.text}_{spelled(after[1:])}", 3
    return "", 1


def _with_indices_joined(tokens: Tokens, names: Names) -> list[Token]:
    """Under a sum sign, `k_1` and `k'` are names of their own, unless k is a function or runs over a set."""
    triples = [triple for run in _runs(tokens) for triple in zip(run, run[1:], run[2:], strict=False)]
    members = {name.text for name, sign, _ in triples if sign.among({"in"})}
    below = [lower.inside for sign, script, lower in triples if sign.among({"\\sum", "\\prod"}) and script.text == "_"]
    indices = set()
    for run in (run for lower in below for run in _runs(lower)):
        for at, token in enumerate(run):
            meaning = names.get(token.text)
            if token.text not in members and (meaning is None or meaning.sort in INTEGERS):
                indices.add(_joined(run, at)[0])

    def change(run: Tokens) -> list[Token]:
        found, at = [], 0
        while at < len(run):
            name, length = _joined(run, at)
            whole = bool(name) and (name in indices or (length == 2 and names.get(name) is not None))
            found.append(replace(run[at], text=name, stop=run[at + length - 1].stop) if whole else run[at])
            at += length if whole else 1
        return found

    return rewritten(tokens, change)
