import pytest
from support import claim, value, way

from verify.errors import ClaimError

DECLARED = """
letters: x, y, t, alpha, z[i]
define:
  T(n, x): x^n
  a(n): n
for: n >= 1
"""


def statement(text):
    return claim(DECLARED + "claim: >-\n  " + text).statements[0]


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        (r"$\frac{x}{1-y} = \tfrac12$", "x / (1 - y) = 1 / 2"),
        (r"${n \choose 2} = \binom{n}{n-2}.$", "binomial(n, 2) = binomial(n, n - 2)"),
        (r"$\sqrt{1-x}\,t = \sqrt[3]{8}$", "sqrt(1 - x) t = 8^(1/3)"),
        (r"$\sum_{k=0}^{n} a_k x^k + 1 = 0$", "sum(a(k) x^k for k in 0..n) + 1 = 0"),
        (r"$\sum_{k \geq 0} t^k = \prod_{j=1}^n (1+x^j)$", "sum(t^k for k in 0..inf) = prod(1 + x^j for j in 1..n)"),
        (r"$\sum_{1 \le k \le n} k = \sum_{d \mid n} d$", "sum(k for k in 1..n) = sum(d for d in 1..n if n mod d = 0)"),
        (r"$\left\lfloor \frac{n}{2} \right\rfloor \leq \lceil n/2 \rceil$", "floor(n / 2) <= ceil(n / 2)"),
        (r"$T_{n-1}(x) = T_n(1) \cdot z_{n+1}$", "T(n - 1, x) = T(n, 1) * z[n + 1]"),
        (r"$\sec t + \tan t = \sin 2t \cos^2 t$", "sec(t) + tan(t) = sin(2t) cos(t)^2"),
        (r"$e^{xt} = \exp\left(\alpha t\right),$", "exp(x t) = exp(alpha t)"),
        (r"$n! = (2n-1)!! \neq 0$", "n! = (2n - 1)!! != 0"),
        (r"$T_n'(x) = \frac{d}{dx} T_n(x)$", "diff(T(n, x), x, 1) = (d/dx)(T(n, x))"),
        (r"$T_n(x)|_{x=1} = 1$", "subs(T(n, x), x = 1) = 1"),
        (r"$\sum_{\pi \in \mathfrak{S}_n} \pi_1 = 0$", "sum(pi[1] for pi in permutations(n)) = 0"),
        (r"$x = \begin{cases} 1, & \text{if } n = 1, \\ y & \text{otherwise.} \end{cases}$", "x = (1 if n = 1 else y)"),
        (r"2 $x + y$ = 1", "2 (x + y) = 1"),
        ("x² · y⁻¹ \N{MINUS SIGN} √(1 + t) ≥ ⌊n/2⌋", "x^2 * y^-1 - sqrt(1 + t) >= floor(n / 2)"),
        ("\N{GREEK SMALL LETTER ALPHA}x ≠ z₁ + aₙ", "alpha x != z[1] + a(n)"),
        ("∑_{k=0}^{n} xᵏ = ½", "sum(x^k for k in 0..n) = 1/2"),
        (
            "Sum_{k=0..n} (-1)^k*a(k) = Product_{j=1..n} j/2",
            "sum((-1)^k * a(k) for k in 0..n) = prod(j / 2 for j in 1..n)",
        ),
        ("Sum_{k=0..n} Sum_{j=0..k} j - 1 = 0.", "sum(sum(j for j in 0..k) for k in 0..n) - 1 = 0"),
        ("Sum_{k>=1, k odd} t^k = 0", "sum(t^k for k in 1..inf if k mod 2 = 1) = 0"),
        ("Eq(Sum(x**k, (k, 0, oo)), Rational(1, 2))", "sum(x^k for k in 0..inf) = 1/2"),
        ("Product(k, (k, 1, n)) == Abs(n % 2)", "prod(k for k in 1..n) = abs(n mod 2)"),
    ],
)
def test_each_notation_gives_the_same_tree(typed, plain):
    assert statement(typed) == statement(plain)


@pytest.mark.parametrize(
    "typed",
    [
        "$x^10 = 1$",
        "$1/2x = 1$",
        r"$\sin t/2 = 0$",
        r"$\sin t \, x = 0$",
        "$a_n(x) = 1$",
        "$x T_n(x)|_{x=1} = 1$",
        r"$\frac{d}{dx} x y = y$",
        "$x^y^t = 1$",
        "$[n/2] = 1$",
        "√2x = 1",
        "1½ = x",
    ],
)
def test_two_readings_are_refused(typed):
    with pytest.raises(ClaimError, match="ambiguous") as caught:
        statement(typed)
    assert caught.value.fix


def test_a_fault_in_latex_points_into_the_latex():
    with pytest.raises(ClaimError) as caught:
        claim(r"claim: $\frac{1}{2} = \frac{w}{2}$")
    assert caught.value.place.text[caught.value.place.column - 1] == "w"


EULERIAN = r"""
grammar: $G\colon \quad x \rightarrow xy, \quad y \rightarrow xy.$
define:
  S(n): permutations(n)
  asc(p): ascents(p)
  $A_0(x)$: x
  $A_n(x)$: $\sum_{\pi \in S_{n}}x^{asc(\pi)+1}$
  L(n, k): ${n-1 \choose k-1}\frac{n!}{k!}$
for: $n\geqslant 1$
"""
STIRLING = "grammar: x -> xy^2, y -> xy^2\ndefine:\n  C(n, m): count(p in stirling_permutations(n) if ascents(p) = m - 1)\nfor: n >= 1\n"
LAH = "grammar: z -> x^2 z, x -> x^2\ndefine:\n  L(n, k): binomial(n - 1, k - 1) n! / k!\nfor: n >= 1\n"
ANDRE = """
grammar: x -> xy, y -> x
letters: t
define:
  E(0, x, y): y
  E(n, x, y): sum(prod(x if degree(T, v) = 0 else y^(2 - degree(T, v)) for v in 0..n-1) for T in increasing_trees(n - 1, 2))
  E(n): E(n, 1, 1)
"""
NUMBERS = "define:\n  T(n, k): count(p in permutations(n) if exterior_peaks(p) = k)\n"
POLYNOMIALS = "letters: x, t\ndefine:\n  T(n, x): sum(x^exterior_peaks(p) for p in permutations(n))\n"
PEAKS = "grammar: x -> xy, y -> x^2\n"
AUXILIARY = "grammar: u -> v^2, v -> v\nletters: t\n"


# The numbered identities of Chen and Fu, Sections 2 to 4, in the LaTeX of the paper (arXiv:1408.1859).
@pytest.mark.parametrize(
    ("declared", "pasted"),
    [
        (EULERIAN, r"A_n(x)=\sum_{k=0}^{n-1} {n \choose k} A_k(x)(x-1)^{n-1-k},"),
        (EULERIAN, r"D(x^{-1}y)=x^{-1}D(y)+yD(x^{-1})=x^{-1}y(x-y)."),
        (EULERIAN, r"D^n(x^{-1}y)=x^{-1}y (x-y)^n."),
        (EULERIAN, r"D^n(x)=D^n(y)=D^n(x  x^{-1}y)=\sum_{k=0}^n{n \choose k} D^k(x)D^{n-k}(x^{-1}y)."),
        (STIRLING, r"D^n(x)=\sum_{m=1}^{n}C(n,m)x^{m}y^{2n+1-m},"),
        (LAH, r"D^n(z)=x^nz\sum_{k=1}^n L(n,k) x^{k}."),
        (
            ANDRE,
            r"\sum_{n=0}^\infty \frac{E_n(x,y)}{n!}t^n\\[6pt] =\frac{x\sqrt{2x-y^2}+y(2x-y^2)\sin(t\sqrt{2x-y^2})"
            r"-(x-y^2)\sqrt{2x-y^2}\cos (t \sqrt{2x-y^2})} {(x-y^2)\sin(t\sqrt{2x-y^2})+y\sqrt{2x-y^2}\cos (t \sqrt{2x-y^2})}.",
        ),
        (ANDRE, r"\sum_{n=0}^\infty \frac{E_n}{n!}t^n  =\sec t +\tan t."),
        (ANDRE, r"\mathrm{Gen}(x^{-1}y,t)=\mathrm{Gen}(x^{-1},t)\mathrm{Gen}(y,t)."),
        (
            ANDRE,
            r"\mathrm{Gen}'(x^{-1}y,t) =\mathrm{Gen}'(x^{-1},t)\mathrm{Gen}(y,t) +\mathrm{Gen}(x^{-1},t)\mathrm{Gen}'(y,t).",
        ),
        (ANDRE, r"\mathrm{Gen}'(x^{-1},t)=\mathrm{Gen}(D(x^{-1}),t) =-\mathrm{Gen}(x^{-1}y,t)."),
        (
            ANDRE,
            r"\mathrm{Gen}(x^{-1},t)\mathrm{Gen}'(y,t)=\mathrm{Gen}(x^{-1},t)\mathrm{Gen}(D(y),t) =\mathrm{Gen}(x^{-1},t)\mathrm{Gen}(x,t)=1.",
        ),
        (ANDRE, r"\mathrm{Gen}(y,t)=\frac{1-\mathrm{Gen}'(x^{-1}y,t)}{\mathrm{Gen}(x^{-1}y,t)}."),
        (ANDRE + "for: m >= 0\n", r"D^{2m+1}(x^{-1}y)=(1-x^{-1}y^2)(y^2-2x)^m"),
        (ANDRE + "for: m >= 0\n", r"D^{2m}(x^{-1}y)=x^{-1}y(y^2-2x)^m."),
        (
            ANDRE,
            r"\mathrm{Gen}(x^{-1}y,t)&=\sum_{n=0}^\infty \frac{D^n(x^{-1}y)}{n!}t^n \nonumber\\[6pt] "
            r"&=(1-x^{-1}y^2)\sum_{n=0}^\infty \frac{(y^2-2x)^n}{(2n+1)!} t^{2n+1}+ x^{-1}y\sum_{n=0}^\infty \frac{(y^2-2x)^n}{(2n)!}t^{2n}\nonumber\\[6pt] "
            r"&=\frac{1-x^{-1}y^2}{\sqrt{2x-y^2}}\sum_{n=0}^\infty \frac{(-1)^n(t \sqrt{2x-y^2})^{2n+1}}{(2n+1)!} + "
            r"x^{-1}y\sum_{n=0}^\infty \frac{(-1)^n(t\sqrt{2x-y^2})^{2n}}{(2n)!}\nonumber\\[6pt] "
            r"&=\frac{1-x^{-1}y^2}{\sqrt{2x-y^2}}\sin(t \sqrt{2x-y^2})+x^{-1}y\cos(t\sqrt{2x-y^2}).\label{newin7}",
        ),
        (PEAKS + NUMBERS + "for: n >= 1\n", r"D^n(x)=\sum_{k=0}^{\lfloor n/2\rfloor} T(n,k) x^{2k+1}y^{n-2k}."),
        (
            POLYNOMIALS + "for: n >= 1\n",
            r"T_n(x)=\sum_{j=1}^n{{n \choose j}(-1)^{j-1}(1-x)^{\lfloor j/2\rfloor}T_{n-j}(x)}.",
        ),
        (PEAKS + "for: m >= 0\n", r"D^{2m+1}(x^{-1})=-x^{-1}y(y^2-x^2)^m"),
        (PEAKS + "for: m >= 0\n", r"D^{2m}(x^{-1})=x^{-1}(y^2-x^2)^m."),
        (
            PEAKS + "for: n >= 1\n",
            r"D^{n}(x^{-1}x)|_{y=1}=0&=\sum_{j=0}^n {n \choose j} D^j(x^{-1})|_{y=1}D^{n-j}(x)|_{y=1}\notag\\[3pt] "
            r"&=\sum_{j=0}^n {n \choose j} (-1)^{j}x^{-1}(1-x^2)^{{\lfloor j/2\rfloor}}D^{n-j}(x)|_{y=1}.\label{RecPeak}",
        ),
        (
            POLYNOMIALS,
            r"\sum_{n=0}^\infty \frac{T_n(x)}{n!}t^n\\ =\frac{\sqrt{1-x}}{\sqrt{1-x}\cosh(\sqrt{1-x}t)-\sinh(\sqrt{1-x}t)}.",
        ),
        (AUXILIARY, r"{\rm Gen}(u^{-1}v,t) =\frac{v}{u\cosh(t)+(v^2-u)\sinh(t)}."),
        (AUXILIARY, r"\Gen(u^{-1}v^2,t) =\Gen(v,t)  \Gen(u^{-1}v, t)= ve^t{\rm Gen}(u^{-1}v,t) ."),
        (AUXILIARY, r"(\Gen(u^{-1}v^2,t))'={\rm Gen}\left(D(u^{-1}v^2),t\right)=-\Gen^2(u^{-1}v,t)\Gen(v^2-2u,t)."),
        (
            AUXILIARY,
            r"(\Gen(u^{-1}v^2,t))'&=(ve^t{\rm Gen}(u^{-1}v,t))'\notag\\[3pt] &=ve^t{\rm Gen}(u^{-1}v,t)+ve^t{\rm Gen}(D(u^{-1}v),t)\notag\\[3pt] "
            r"&= ve^t\Gen(u^{-1}v,t)+ve^t\Gen(u^{-1}v,t)\Gen(1-u^{-1}v^2,t).\label{rewe1b}",
        ),
        (AUXILIARY, r"-\Gen(u^{-1}v,t)\Gen(v^2-2u,t) = ve^t+ve^t\Gen(1-u^{-1}v^2,t)."),
        (AUXILIARY, r"-(v^2-2u)\Gen(u^{-1}v,t)=2ve^t-ve^t\Gen(u^{-1}v^2,t)."),
        (
            "grammar: $x\\rightarrow xy, \\quad y\\rightarrow wx^2.$\nletters: w\n" + NUMBERS + "for: n >= 1\n",
            r"D^n(x)=\sum_{k=0}^{\lfloor n/2\rfloor} T(n,k) x^{2k+1}y^{n-2k}w^k.",
        ),
        (
            AUXILIARY + NUMBERS,
            r"\Gen(u^{-1}v,t) =\sum_{n\geq 0}{\frac{t^n}{n!} \sum_{k=0}^{\lfloor n/2\rfloor}{T(n,k) (u^{-1}v)^{2k+1}(1-u^{-1}v^2)^{n-2k}(v^2-2u)^k}}.",
        ),
        (
            AUXILIARY + NUMBERS,
            r"\sum_{n\geq 0}{\frac{t^nu^{-n}}{n!}\sum_{k=0}^{\lfloor n/2\rfloor}{T(n,k) (1-u^2)^k}} =\frac{u}{u\cosh(t)-\sinh(t)}.",
        ),
        (
            AUXILIARY + NUMBERS,
            r"\sum_{n\geq 0}{\frac{t^n}{n!}\sum_{k=0}^{\lfloor n/2\rfloor}{T(n,k) (1-u^2)^k}} =\frac{u}{u\cosh(ut)-\sinh(ut)}.",
        ),
    ],
)
def test_the_papers_identities_paste_as_they_stand(declared, pasted):
    assert way("series", f"{declared}claim: >-\n  ${pasted}$", order=6).status == "passed"


@pytest.mark.parametrize(
    ("lines", "plain"),
    [
        (["x = 1", "y = 2"], ["x = 1", "y = 2"]),
        (["Sum_{k=0..n} k = Sum_{k=1..n} k", "y = 2"], ["sum(k for k in 0..n) = sum(k for k in 1..n)", "y = 2"]),
        (["$x = 1$", "$y = 2$ $t = 3$"], ["x = 1", "y = 2", "t = 3"]),
        (["x = y", "  - t = 2", "= 3"], ["x = y - t = 2 = 3"]),
        (["x = y +", "t = 2"], ["x = y + t = 2"]),
        (["x = (1 + y)", "  (1 + t)"], ["x = (1 + y) (1 + t)"]),
        (["n > 1 implies", "x = 2"], ["n > 1 implies x = 2"]),
    ],
)
def test_lines_are_statements_of_their_own_unless_a_sign_joins_them(lines, plain):
    assert claim(DECLARED + "\n  ".join(["claim: |", *lines])).statements == tuple(map(statement, plain))


@pytest.mark.parametrize(
    "text",
    [
        "claim: >\n  x = 1\n  y = 2",
        "claim: x = 1\n  y = 2",
        "claim: |\n  x = 1\n  -y = 2",
        "claim: |\n  x = 1\n    y = 2",
        "claim: x = 1    y = 2",
        "claim: a(n) = 2^n  (2)",
        "claim: n!!! > 0",
        "claim: x +- y = 0",
        "claim: x²^3 = 0",
        "claim: 2 ½ = 1",
        "claim: √xy + 1 = 1",
        "claim: (d/dx)(x)^2 = 1",
        "claim: (d/dx) (1 + x) (1 - x) = 1",
        "claim: Sum_{k=0}^n-1 k = 1",
        "grammar: l -> l\nclaim: ln(1 + x) = 1",
        "data:\n  b(n): 1, 2 -3\nclaim: b(0) = 1",
        "data:\n  b(n): 1, 1,000\nclaim: b(0) = 1",
    ],
)
def test_text_that_could_fuse_is_refused(text):
    with pytest.raises(ClaimError, match="ambiguous"):
        claim(DECLARED + text)


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("-4 % 3", -4 % 3),
        ("-2 * 2 mod 3", -2 * 2 % 3),
        ("-(4 mod 3)", -1),
        (r"$\begin{vmatrix} 1 & 2 \\ 3 & 5 \end{vmatrix} \det\begin{pmatrix} 2 & 0 \\ 7 & 3 \end{pmatrix}$", -6),
        ("3²!", 362880),
        ("sum(2ᴺ for N in 3..3)", 8),
        ("Sum_{k=1..6, k|6} k", 12),
        ("Sum_{k=1..6, k>4} k", 11),
        ("Sum_{1/2<k<7/2} k", 6),
        ("Sum_{i+j+k=4} 1", 15),
        ("Sum_{i+2j=7, i>=1, j>=1} i", 9),
        ("Sum_{1<=i<j<k<=5} 1", 10),
        ("Sum_{i,j>=0, i+j<=3} 1", 10),
        ("Sum_{5>=i>j>0} 1", 10),
        ("Product_{k=1..3} (2k-1) / Product_{k=1..3} (2k)", "5/16"),
    ],
)
def test_values(typed, expected):
    assert value(typed) == str(expected)


def test_the_lines_of_a_triangle_are_its_rows():
    text = "data:\n  T(n, k):\n    values: |\n      1\n      -1, 1\n      1, -2,\n      1\nfor: n in 0..2, k in 0..n\n"
    assert way("series", text + "claim: T(n, k) = (-1)^(n - k) binomial(n, k)").status in ("passed", "proved")


@pytest.mark.parametrize(
    ("define", "same"),
    [
        (["f(2j+1): 0", "f(n): (-1)^(n/2) zigzag(n)"], "euler(n)"),
        (["f(j+1): (j + 1) f(j)", "f(0): 1"], "n!"),
        ([r"$f_{n+2} = f_{n+1} + f_n, \quad f_0 = 0, \quad f_1 = 1$"], "fibonacci(n)"),
        ([r"- $f_n \coloneqq 2 f_{n-1} \qquad (n \ge 1)$", "- f(0): 1"], "2^n"),
        (
            [
                r"- '$\operatorname{inv}(w) := \#\{(i,j) : 1 \le i < j \le 3, w_i > w_j\}$'",
                "- f(n): inv(word(3, 1, 2))",
            ],
            "2",
        ),
        ([r"$\tilde{g}_n^{(r)}$: n^r", r"$f_n$: $\tilde{g}_n^{(2)}$"], "n^2"),
    ],
)
def test_heads_and_pasted_definitions(define, same):
    text = "\n  ".join(["define:", *define]) + f"\nfor: n in 0..7\nclaim: f(n) = {same}"
    assert way("series", text).status in ("passed", "proved")
