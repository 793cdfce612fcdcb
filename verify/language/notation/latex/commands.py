"""What the commands of LaTeX and its common packages mean."""

from verify.language.notation.latex.tokens import DOTS, ROW, WIDE


def _all(meanings: dict[str, str]) -> dict[str, str]:
    return {command: meaning for commands, meaning in meanings.items() for command in commands.split()}


def _words(text: str) -> set[str]:
    return set(text.split())


SIGNS = _all(
    {
        "le leq leqslant leqq": "<=",
        "ge geq geqslant geqq": ">=",
        "ne neq": "!=",
        "lt": "<",
        "gt": ">",
        "coloneqq coloneq colonequals eqqcolon triangleq defeq eqdef": "=",
        "to rightarrow longrightarrow mapsto": "->",
        "cdot cdotp centerdot times ast star": "*",
        "div slash": "/",
        "implies Rightarrow Longrightarrow": "implies",
        "iff Leftrightarrow Longleftrightarrow": "iff",
        "land wedge": "and",
        "lor vee": "or",
        "neg lnot": "not",
        "forall": "for",
        "bmod": "mod",
        "in": "in",
        "notin": "not in",
        "mid": "divides",
        "colon vcentcolon": ":",
        "prime": "'",
        "vert": "|",
        "lbrace": "\\{",
        "rbrace": "\\}",
        "lbrack": "[",
        "rbrack": "]",
        "dfrac tfrac cfrac nicefrac sfrac": "\\frac",
        "dbinom tbinom": "\\binom",
        "dots ldots cdots dotsb dotsc dotsm dotso hdots": DOTS,
        "varnothing": "\\emptyset",
        "smallsetminus backslash": "\\setminus",
        "sharp": "\\#",
        "pod": "\\pmod",
        "sb": "_",
        "sp": "^",
    }
)
GAPS = _all({"quad qquad hfill hfil": WIDE, "cr newline": ROW})
SYNONYMS = _all({"infty": "inf", "ln": "log", "ell": "ell", "partial": "partial"})
"""Commands that are names."""
BRACKETS = {
    "(": ")",
    "[": "]",
    "{": "}",
    "\\{": "\\}",
    **{f"\\l{name}": f"\\r{name}" for name in ("floor", "ceil", "angle", "vert")},
}
UPRIGHT = _words("mathrm mathit mathsf mathtt mathnormal mathop operatorname rm it sf tt")
TEXT = _words("text textrm textit textsf texttt textbf textsc textup textnormal emph mbox hbox")
FONTS = _all(
    {"mathcal cal": "cal", "mathfrak frak": "frak", "mathscr": "scr", "mathbb mathbbm mathds Bbb": "bb"}
    | {"mathbf bf boldsymbol bm pmb": "bold"}
)
ACCENTS = _all(
    {"tilde widetilde": "tilde", "hat widehat": "hat", "bar overline": "bar", "check": "check", "vec": "vec"}
    | {"dot": "dot", "breve": "breve", "underline": "under"}
)
SWITCHES = {"rm", "it", "sf", "tt", "cal", "bf", "frak"}
"""Fonts that hold to the end of their braces."""
SILENT = _words(
    "nonumber notag displaystyle textstyle scriptstyle scriptscriptstyle limits nolimits allowbreak nobreak relax "
    "displaybreak allowdisplaybreaks qedhere qed mathstrut strut small footnotesize normalsize protect middle"
)
HIDDEN = _words("label tag vspace vphantom color intertext shortintertext noalign")
"""Their argument is no part of the formula."""
BLANKS = {"hspace", "phantom", "hphantom", "mspace"}
TRANSPARENT = _words(
    "boxed ensuremath smash mathclap mathllap mathrlap lefteqn shoveleft shoveright mathrel mathbin mathord "
    "mathopen mathclose mathinner"
)
"""They show their argument as it is."""
NARROW = {"\\,", "\\:", "\\>", "\\;", "\\ ", "\\\n", "\\\v", "~", "\\enspace", "\\thinspace"}
DISPLAYS = _words(
    "equation align aligned gather gathered multline multlined split eqnarray flalign displaymath math alignat "
    "alignedat dmath IEEEeqnarray"
)
"""Environments that only lay out statements."""
WITH_COLUMNS = {"array", "subarray", "alignat", "alignedat", "IEEEeqnarray"}
PHRASES = {
    r"if and only if|iff": "iff",
    r"for some": "some",
    r"for (?:all|every|any|each)(?: integers?)?|for(?: integers?)?": "for",
    r"if|when|whenever|provided(?: that)?": "if",
    r"otherwise|else|elsewhere": "else",
    r"where|with": "where",
    r"(?:is |are )?even": "even",
    r"(?:is |are )?odd": "odd",
    r"such that|s\.t\.": ":",
    r"mod|modulo": "\\mod",
    **{word: word for word in ("and", "or", "not", "in", "implies", "divides")},
}
"""The words that may stand in `\\text`."""
REMARK = r"\W*(?:by|since|because|using|see|cf)\b"
"""How a reason for a step starts. It adds nothing to the statement."""
