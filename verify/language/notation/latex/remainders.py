r"""The end of a series that is given by its first terms, as in `\sec z = 1 + z^2/2 + O(z^4)`.

`x^n + O(x^{n-1})` speaks of large x instead. So the remainder is read only if it is a numbered power of a letter, and
each power of that letter before it is a lower one.
"""

from verify.language.notation.latex.tokens import Token, Tokens, flattened, holds, spelled, trimmed

NAMES = ("O", "O_cal")


def is_remainder(tokens: Tokens) -> bool:
    """Whether these are `+ O(...)`."""
    return len(tokens) == 3 and tokens[0].among({"+"}) and tokens[1].is_name(*NAMES) and tokens[2].among({"("})


def _exponents(tokens: Tokens, letter: str) -> list[str]:
    """That of each mention of the letter, at any depth."""
    found = []
    for run in (tokens, *(token.inside for token in flattened(tokens))):
        for at in (at for at, token in enumerate(run) if token.is_name(letter)):
            found.append(spelled(run[at + 2 : at + 3]) if holds(run[at + 1 : at + 2], {"^"}) else "1")
    return found


def order(side: Tokens) -> tuple[Token, int] | None:
    """The letter and the power of the remainder with which the side ends, if it speaks of the series at 0."""
    letter, *power = trimmed(side[-1].inside) or [side[-1]]
    if not letter.is_name() or (power and not (len(power) == 2 and power[0].among({"^"}))):
        return None
    *shown, last = exponents = _exponents(side[:-1], letter.text) + _exponents(side[-1:], letter.text)
    if all(map(str.isdigit, exponents)) and all(int(each) < int(last) for each in shown):
        return letter, int(last)
    return None
