"""Which name a run of letters, or a letter with an accent or in another font, stands for."""

import re
from collections import defaultdict
from dataclasses import replace

from verify.language.names import Names, Role
from verify.language.notation.latex.commands import ACCENTS
from verify.language.notation.latex.tokens import Kind, Token, Tokens, flattened, rewritten
from verify.language.notation.subscripts import takes_one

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

    return rewritten(tokens, lambda run: list(map(named, run)))
