"""Boxes as MathML and as LaTeX. Every name passes through an escape, so none can be markup."""

import re
import unicodedata
from html import escape

from verify.language.layout import Box
from verify.language.notation.unicode import greek_name

_GREEK = {name: chr(code) for code in range(0x391, 0x3CA) if (name := greek_name(chr(code)))}
_CAPITALS_IN_TEX = ("Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Upsilon", "Phi", "Psi", "Omega")
_TEX_GREEK = {name for name in _GREEK if name in _CAPITALS_IN_TEX or (name.islower() and name != "omicron")}
_TEX_SIGNS = {
    "≤": r"\le",
    "≥": r"\ge",
    "≠": r"\ne",
    "∈": r"\in",
    "∉": r"\notin",
    "⟹": r"\implies",
    "⟺": r"\iff",
    "→": r"\to",
    "\N{MINUS SIGN}": "-",
    "·": r"\cdot",
    "∞": r"\infty",
    "∂": r"\partial",
    "…": r"\dots",
    "∑": r"\sum",
    "∏": r"\prod",
    "⌊": r"\lfloor",
    "⌋": r"\rfloor",
    "⌈": r"\lceil",
    "⌉": r"\rceil",
    "{": r"\{",
    "}": r"\}",
    "#": r"\#",
    ",": r",\allowbreak",
    "K": r"\mathop{\mathrm{K}}\limits",
}
_TEX_TEXT = {
    **{character: "\\" + character for character in "#$%&_"},
    **{character: f"\\texttt{{\\char{ord(character)}}}" for character in '\\{}~^"`'},
    **{character: f"${character}$" for character in "<>|"},
    **{character: f"{{{character}}}" for character in "[]*-"},
    "\n": " ",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "ł": r"\l{}",
    "\N{EN DASH}": "--",
    "\N{EM DASH}": "---",
    "\N{RIGHT SINGLE QUOTATION MARK}": "'",
}
_TEX_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030b\u030c\u0327", "`'^~\"Hvc", strict=True))


def tex_text(text: str) -> str:
    """Text for pdflatex with no font packages. A character that it lacks is given by its code point."""

    def escaped(character: str) -> str:
        base, *marks = list(unicodedata.normalize("NFD", character))
        if character in _TEX_TEXT or " " <= character <= "~":
            return _TEX_TEXT.get(character, character)
        if character in _TEX_SIGNS or greek_name(character) in _TEX_GREEK:
            return "$" + _TEX_SIGNS.get(character, f"\\{greek_name(character)}") + "$"
        if base.isascii() and len(marks) == 1 and marks[0] in _TEX_ACCENTS:
            return f"\\{_TEX_ACCENTS[marks[0]]}{{{base}}}"
        return f"{{[}}U+{ord(character):04X}{{]}}"

    # Long runs, such as big integers, get places to break.
    return re.sub(r"[0-9]{25}(?=[0-9])", lambda run: run.group() + "\\allowbreak{}", "".join(map(escaped, text)))


def _is_tall(box: Box | None) -> bool:
    if box is None or box.kind == "scripts":
        return box is not None and _is_tall(box.parts[0])
    return box.kind in ("fraction", "stack", "limits", "cases") or any(map(_is_tall, box.parts))


def pieces(box: Box) -> list[Box]:
    """A formula cut before its outermost relations and connectives, where a narrow page may break it."""

    def flat(part: Box | None) -> list[Box]:
        return (
            [] if part is None else [x for inner in part.parts for x in flat(inner)] if part.kind == "row" else [part]
        )

    runs: list[list[Box]] = [[]]
    for part in flat(box):
        if part.kind in ("sign", "word") and part.text in ("=", ":=", "⟹", "⟺", "and", "or", "+") and runs[-1]:
            runs.append([Box("row")])
        runs[-1].append(part)
    return [Box("row", parts=tuple(run)) for run in runs]


def mathml(box: Box | None) -> str:
    if box is None:
        return "<mrow></mrow>"
    text, parts = escape(box.text), [mathml(part) for part in box.parts]
    match box.kind:
        case "name":
            return f"<mi>{_GREEK.get(box.text, text)}</mi>"
        case "number":
            return f"<mn>{text}</mn>"
        case "sign":
            return f'<mo stretchy="false">{text}</mo>'
        case "word":
            return f"<mtext>&#160;{text}&#160;</mtext>"
        case "space":
            return '<mspace width="0.15em"></mspace>'
        case "fence":
            stretchy = str(_is_tall(box)).lower()
            opener, closer = (f'<mo stretchy="{stretchy}" lspace="0" rspace="0">{each}</mo>' for each in box.text)
            return f"<mrow>{opener}{parts[0]}{closer}</mrow>"
        case "fraction" | "stack":
            return ("<mfrac>" if box.kind == "fraction" else '<mfrac linethickness="0">') + "".join(parts) + "</mfrac>"
        case "root":
            return f"<msqrt>{parts[0]}</msqrt>"
        case "scripts":
            tag = "msubsup" if all(box.parts) else "msub" if box.parts[1] else "msup"
            return f"<{tag}>{''.join(mathml(part) for part in box.parts if part)}</{tag}>"
        case "limits":
            return f'<munderover><mo movablelimits="false">{text}</mo>{"".join(parts)}</munderover>'
        case "cases":
            rows = "".join(
                f"<mtr><mtd>{a}</mtd><mtd>{b}</mtd></mtr>" for a, b in zip(parts[::2], parts[1::2], strict=True)
            )
            return f"<mrow><mo>{{</mo><mtable>{rows}</mtable></mrow>"
    return f"<mrow>{''.join(parts)}</mrow>"


def latex(box: Box | None) -> str:
    if box is None:
        return ""
    parts = [latex(part) for part in box.parts]
    match box.kind:
        case "name":
            if box.text in _TEX_GREEK:
                return f"\\{box.text} "
            return (
                box.text
                if len(box.text) == 1 and box.text.isascii() and box.text.isalpha()
                else f"\\textrm{{{tex_text(box.text)}}}"
            )
        case "number" | "sign":
            return _TEX_SIGNS.get(box.text, box.text) + " "
        case "word":
            return f"\\allowbreak\\textrm{{ {box.text} }}\\allowbreak "
        case "space":
            return "\\,"
        case "fence":
            opener, closer = (_TEX_SIGNS.get(each, each) + " " for each in box.text)
            return f"\\left{opener}{parts[0]}\\right{closer}" if _is_tall(box) else f"{opener}{parts[0]}{closer}"
        case "fraction":
            return f"\\frac{{{parts[0]}}}{{{parts[1]}}}"
        case "stack":
            return f"\\genfrac{{}}{{}}{{0pt}}{{}}{{{parts[0]}}}{{{parts[1]}}}"
        case "root":
            return f"\\sqrt{{{parts[0]}}}"
        case "scripts" | "limits":
            base = f"{{{parts[0]}}}" if box.kind == "scripts" else _TEX_SIGNS[box.text]
            return f"{base}_{{{parts[-2]}}}^{{{parts[-1]}}}".replace("_{}", "").replace("^{}", "")
        case "cases":
            return (
                "\\begin{cases}"
                + "\\\\".join(f"{{{a}}}&{b}" for a, b in zip(parts[::2], parts[1::2], strict=True))
                + "\\end{cases}"
            )
    return "".join(parts) or "{}"
