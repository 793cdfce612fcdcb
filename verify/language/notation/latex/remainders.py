r"""The end of a series that is given by its first terms, as in `\sec z = 1 + z^2/2 + O(z^4)`.

`x^n + O(x^{n-1})` speaks of large x instead. So the remainder is read only if it is a numbered power of a letter, and
each term before it plainly has a lower power of that letter, which `(x + 1)^3` or `x x x` has not.
"""

from verify.language.notation.latex.terms import BARE_FUNCTIONS
from verify.language.notation.latex.tokens import Token, Tokens, flattened, holds, spelled, split, trimmed

NAMES = ("O", "O_cal")


def is_remainder(tokens: Tokens) -> bool:
    """Whether these are `+ O(...)`."""
    return len(tokens) == 3 and tokens[0].among({"+"}) and tokens[1].is_name(*NAMES) and tokens[2].among({"("})


def _exponent(term: Tokens, letter: str) -> str:
    """That of the letter, if it stands at most once in the term: by itself, or so in a fraction. Else it is empty."""
    mentions = sum(token.is_name(letter) for token in flattened(term))
    if mentions != 1:
        return "" if mentions else "0"
    at = next(at for at, token in enumerate(term) if any(x.is_name(letter) for x in flattened([token])))
    before, raised = term[max(0, at - 2) : at], holds(term[at + 1 : at + 2], {"^"})
    if term[at].inside:
        in_fraction = term[at].among({"{"}) and (holds(before, {"\\frac"}) or holds(term[at].inside, {"\\over"}))
        return _exponent(term[at].inside, letter) if in_fraction and not raised else ""
    if holds(before[-1:], {"^", "_"}) or any(token.is_name(*BARE_FUNCTIONS) for token in term[:at]):
        return ""
    return spelled(term[at + 2 : at + 3]) if raised else "1"


def order(side: Tokens) -> tuple[Token, int] | None:
    """The letter and the power of the remainder with which the side ends, if it speaks of the series at 0."""
    letter, *power = trimmed(side[-1].inside) or [side[-1]]
    if not letter.is_name() or (power and not (len(power) == 2 and power[0].among({"^"}))):
        return None
    terms = [*split(side[:-3], {"+", "-"})[0], side[-1].inside]
    *shown, last = exponents = [_exponent(term, letter.text) for term in terms]
    if all(map(str.isdigit, exponents)) and all(int(each) < int(last) for each in shown):
        return letter, int(last)
    return None
