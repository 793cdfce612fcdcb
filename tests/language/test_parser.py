import random
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import claim, seeded, value

from verify.errors import ClaimError
from verify.language import markup, syntax
from verify.language.layout import laid_out
from verify.language.parser import parse
from verify.language.printing import as_text, binding_text
from verify.language.snippet import Snippet

NAMES = claim("""
    letters: x, y, t, z[i]
    define: {"f(n)": n, c: "1"}
    for: n >= 0
    claim: 1 = 1
""").names


def read(text):
    return parse(Snippet.of(text), NAMES)


def larger(parts):
    def pair(*signs):
        return st.sampled_from(signs), parts, parts

    k = syntax.Variable("k")
    clause = st.builds(syntax.Clause, st.just("k"), parts, st.none() | parts)
    return st.one_of(
        st.builds(syntax.Binary, *pair("+", "-", "*", "/", "^", "mod")),
        st.builds(syntax.Logic, *pair("and", "or", "implies", "iff")),
        st.builds(lambda sign, a, b: syntax.Compare((sign,), (a, b)), *pair("=", "!=", "<", ">=", "in", "not in")),
        st.builds(lambda a, b, c: syntax.Compare(("<", "="), (a, b, c)), parts, parts, parts),
        st.builds(syntax.Negate, parts),
        st.builds(syntax.Not, parts),
        st.builds(syntax.Conditional, parts, parts, parts),
        st.builds(syntax.Range, parts, parts),
        st.builds(syntax.Index, parts, parts),
        st.builds(syntax.Field, parts, st.just("M")),
        st.builds(syntax.Letter, st.just("z"), parts),
        st.builds(syntax.Call, st.just("f"), st.tuples(parts)),
        st.builds(syntax.Apply, st.sampled_from(["factorial", "double_factorial", "sqrt"]), st.tuples(parts)),
        st.builds(syntax.SetOf, st.lists(parts, max_size=2).map(tuple)),
        st.builds(syntax.Derive, parts, parts),
        st.builds(syntax.Gen, parts, parts),
        st.builds(syntax.Operate, parts, st.just(syntax.Letter("x")), parts, parts),
        st.builds(syntax.Substitute, parts, st.just((syntax.Letter("x"),)), st.tuples(parts)),
        st.builds(
            lambda kind, a, c: syntax.Comprehension(kind, syntax.Binary("*", k, a), (c,)),
            st.sampled_from(["sum", "set", "all"]),
            parts,
            clause,
        ),
        st.builds(lambda c: syntax.Comprehension("count", syntax.Number(1), (c,)), clause),
    )


LEAVES = st.integers(0, 20).map(syntax.Number) | st.sampled_from(
    [
        syntax.Letter("x"),
        syntax.Letter("y"),
        syntax.Variable("n", True),
        syntax.Call("c"),
        syntax.Number(Fraction(1, 8)),
    ]
)


@seeded(400)
@given(st.recursive(LEAVES, larger, max_leaves=12))
def test_printing_and_then_parsing_gives_the_tree_back(tree):
    assert read(as_text(tree)) == tree
    assert markup.latex(laid_out(tree)) and markup.mathml(laid_out(tree))


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("-x^2", "-(x^2)"),
        ("x^-1 y", "(x^(-1)) * y"),
        ("2^3^2", "2^(3^2)"),
        ("x^2y", "(x^2) * y"),
        ("xy^2", "x * (y^2)"),
        ("2xy!", "(2 * x) * (y!)"),
        ("x(1 - x)^2", "x * ((1 - x)^2)"),
        ("f(n)^2", "(f(n))^2"),
        ("x^f(n) y", "(x^(f(n))) * y"),
        ("x^n!", "x^(n!)"),
        ("c (1 + x)", "c * (1 + x)"),
        ("x ** 2", "x^2"),
        ("sin^2(x)", "(sin(x))^2"),
        ("0..n+1", "0..(n + 1)"),
        ("n mod 2 = 1", "(n mod 2) = 1"),
        ("not n = 1 and n = 2 or n = 3", "((not (n = 1)) and (n = 2)) or (n = 3)"),
        ("n = 1 implies n = 2 implies n = 3 iff n = 4", "((n = 1) implies ((n = 2) implies (n = 3))) iff (n = 4)"),
        ("sum(k(k + 1) for k in 0..n)", "sum(k * (k + 1) for k in 0..n)"),
        ("count(k for k in 0..n if k > 1)", "count(k in 0..n if k > 1)"),
    ],
)
def test_precedence(typed, meant):
    assert read(typed) == read(meant)


@pytest.mark.parametrize(
    "typed", ["1/2x", "x/y t", "1/xy", "x/y(1 + t)", "n mod 2n", "x^xy", "n!=1", "sin^-1(x)", "f^2(n)"]
)
def test_two_readings_are_refused_and_both_are_spelled_out(typed):
    with pytest.raises(ClaimError, match="ambiguous") as caught:
        read(typed)
    assert caught.value.fix


def test_a_message_has_the_place_a_caret_and_a_fix():
    with pytest.raises(ClaimError) as caught:
        claim("letters: x\nclaim: >\n  x = 1 +\n  binomal(2, 1)\n")
    head, line, caret, fix = str(caught.value).split("\n")
    assert head.startswith("<text>:4:3: 'binomal'")
    assert caret.index("^") == line.index("binomal")
    assert "did you mean 'binomial'" in fix


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("n > 0", ["n >= 1"]),
        ("1 <= n", ["n >= 1"]),
        ("n >= 1, 0 < k < n", ["n >= 1", "k in 1..ceil(n) - 1"]),
        ("0 <= k <= n", ["n >= 0", "k in 0..n"]),
        ("n >= k >= 1", ["n >= 1", "k in 1..n"]),
        ("k >= 0, n >= k", ["k >= 0", "n >= k"]),
        ("n >= 0 if n mod 2 = 0, n != 4", ["n >= 0 if n mod 2 = 0 and n != 4"]),
    ],
)
def test_bindings(typed, meant):
    assert [binding_text(clause) for clause in claim(f"for: {typed}\nclaim: 1 = 1").bindings] == meant


def test_a_file_hides_the_library_and_a_binding_hides_both():
    assert value("peaks(3)", define={"peaks(n)": "n + 1"}) == "4"
    assert value("sum(x for x in 1..3)", letters="x") == "6"
    assert value("ascents(word(1, 2, 3))", define={"len(p)": "0"}) == "2"


def test_random_text_is_read_or_refused_but_never_crashes():
    pieces = [
        *"xytn0129+-*/^!()[]{},.=<>_ $|'\\#²₁√≤",
        *[
            "sum(",
            "for",
            "in",
            "if",
            "else",
            "..",
            "D",
            "Gen",
            "subs",
            "inf",
            "Sum_{",
            "Sum(",
            "\\frac",
            "\\sum",
            "\\sqrt",
            "\\left",
            "d/dx",
            "\\choose",
            "\\sin",
            "f",
        ],
    ]
    chance, accepted = random.Random(1), 0
    for _ in range(6000):
        text = "".join(chance.choice(pieces) + " " * chance.randrange(2) for _ in range(chance.randrange(1, 9)))
        try:
            accepted += isinstance(read(chance.choice(["{}", "${}$"]).format(text)), syntax.Node)
        except ClaimError as error:
            assert error.place is not None
    assert accepted > 50
