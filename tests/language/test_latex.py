"""LaTeX as papers have it, beside what it says in the plain language."""

import contextlib
import random

import pytest
from support import claim

from verify.errors import ClaimError
from verify.language.parser import parse_several
from verify.language.printing import as_text, binding_text
from verify.language.snippet import Snippet

NAMES = claim("""
    letters: x, y, t, z[i]
    define:
      A(n, x): x^n
      P(n): (1 + x)^n
      F: 1 / (1 - x)
      G(x): x
      a(n): n
      b(n, k): n
      H(n): n
      H(n, r): n
      L(n, r, x): x
      des(w): descents(w)
      B_tilde(n): n
      B(n): n
      W(n): permutations(n)
    for: n >= 0, m >= 0, p in W(n)
    claim: 1 = 1
""").names
WITH_Q = claim("letters: q, x\nfor: n >= 0, m >= 0\nclaim: 1 = 1").names


def read(text, names=NAMES):
    return [as_text(statement) for statement in parse_several(Snippet.of(text), names)]


def table(text):
    """Lines of LaTeX, each with the plain text after `==>`."""
    return [[side.strip() for side in line.split("==>")] for line in text.strip().splitlines()]


READ = table(r"""
a_0 &= 1 \\ a_1 &= 2 ==> a(0) = 1, a(1) = 2
a_0 &= 1 \\ -a_1 &= 2 ==> a(0) = 1, -a(1) = 2
a_0 &= 1 \\ &\quad - a_1 = 2 ==> a(0) = 1 - a(1) = 2
a_0 &=& 1 \\ &=& 2, \\ a_1 &=& 3 \nonumber \\ && {} + 4. ==> a(0) = 1 = 2, a(1) = 3 + 4
a_0 &= x \\ &\qquad \times y ==> a(0) = x y
a_0 &= 1 & a_1 &= 2 ==> a(0) = 1, a(1) = 2
a_0 = 1 \;\; a_1 = 2 ==> a(0) = 1, a(1) = 2
a_0 = 1 \quad\text{and}\quad a_1 = 2 ==> a(0) = 1, a(1) = 2
a_0 = \left( x \right. \\ \left. + y \right) t ==> a(0) = (x + y) t
\begin{aligned} a_0 &= 1 && \text{(by Lemma 2)} \\ &\overset{(3)}{=} 2 \end{aligned} \tag{4} ==> a(0) = 1 = 2
a_n = 2 \quad (2.1) ==> a(n) = 2
a_n = 2 \eqno(3) ==> a(n) = 2
a_n = 0 \qquad (n \ge 1) ==> n >= 1 implies a(n) = 0
a_n = 0 \ (n > m) ==> n > m implies a(n) = 0
a_n = 0 \quad \text{for all $m, n \geq 1$}. ==> m >= 1 and n >= 1 implies a(n) = 0
a_n = 0, \quad 0 \le m \le n/2 ==> 0 <= m <= n/2 implies a(n) = 0
a_n = 0, \quad m = 1, 2, \ldots, n ==> m in 1..n implies a(n) = 0
a_n = 0 \qquad n = 2, 3, \dots ==> n in 2..inf implies a(n) = 0
a_n = 0 \quad \text{($n$ odd)} ==> n mod 2 = 1 implies a(n) = 0
a_n = 0 \text{ if } a_m = 0 \text{ and } n > 0 ==> a(m) = 0 and n > 0 implies a(n) = 0
a_n = 0 \text{ if } n = 0, \quad a_n = 1 \text{ if } n > 0 ==> n = 0 implies a(n) = 0, n > 0 implies a(n) = 1
\forall n \ge 2: a_n = 0 ==> n >= 2 implies a(n) = 0
a_n &= 0 \\ a_m &= 1, \quad m > 0 ==> a(n) = 0, m > 0 implies a(m) = 1
a_n = 0, \quad 2^n > n ==> a(n) = 0, 2^n > n
F = 1, \qquad |x| < 1 ==> F = 1
\sum_{1 \le i < j \le n} i j ==> sum(i j for i in 1..n for j in i+1..n)
\sum_{1 \le i, j \le n} i ==> sum(i for i in 1..n for j in 1..n)
\sum_{i,j=1}^n i ==> sum(i for i in 1..n for j in 1..n)
\sum_{0 \le k \le j} x^j ==> sum(x^j for j in 0..inf for k in 0..j)
\sum_{i+j=n} a_i ==> sum(a(i) for i in 0..n for j in n-i..n-i if 0 <= j)
\sum_{0 \le 2k \le n} k ==> sum(k for k in 0..n/2)
\sum_{\substack{k=0 \\ k \ne m}}^{n} k ==> sum(k for k in 0..n if k != m)
\sum_{k=0 \atop k \text{ even}}^{n} k ==> sum(k for k in 0..n if k mod 2 = 0)
\sum_{\substack{1\le k\le n \\ \gcd(k,n)=1}} 1 ==> sum(1 for k in 1..n if gcd(k, n) = 1)
\sum\limits_{n=0}^{+\infty} x^n ==> sum(x^n for n in 0..inf)
\sum_{n \in \mathbb{Z}_{\geq 0}} x^n ==> sum(x^n for n in 0..inf)
\sum_k \binom{n}{k} ==> sum(binomial(n, k) for k in 0..n)
a_n = \begin{cases*} 1 & if \(n = 0\), \\[2pt] n & otherwise. \end{cases*} ==> a(n) = (1 if n = 0 else n)
\sum_{k \in \mathbb{Z}} {n \brace k} x^k ==> sum(stirling2(n, k) x^k for k in 0..n)
\sum_{k \le m} \binom{n}{k}^2 ==> sum(binomial(n, k)^2 for k in 0..m)
\sum_{S \subseteq [n]} x^{|S|} ==> sum(x^abs(S) for S in subsets(n))
\sum_{i \in [n] \setminus \{m\}} i ==> sum(i for i in difference(1..n, {m}))
\sum_{e=0}^n e^2 + e^{x} ==> sum(e^2 for e in 0..n) + exp(x)
\sum_{k=0}^n a_k \sum_{k=0}^m k ==> sum(a(k) for k in 0..n) sum(k for k in 0..m)
\prod_{i=1}^n \prod_{j=1}^m (i+j) ==> prod(prod(i + j for j in 1..m) for i in 1..n)
\max_{1 \le i \le n} p_i ==> max(p[i] for i in 1..n)
\det_{1 \le i,j \le n} \binom{i}{j} ==> det(binomial(i, j) for i in 1..n for j in 1..n)
\sum_{\pi \in \mathfrak{S}_n} 2\pi(1)^2 \pi^{-1}(n) ==> sum(2 pi[1]^2 inverse(pi)[n] for pi in permutations(n))
\sum_{i=1}^n \sum_{\pi \in W_n} x^{\des \pi} p(i) ==> sum(sum(x^des(pi) p[i] for pi in W(n)) for i in 1..n)
\#\{ i \in [n] \mid p(i) > i \} ==> count(i in 1..n if p[i] > i)
\left| \{ (i,j) : 1 \le i < j \le n,\ p_i > p_j \} \right| ==> count(i in 1..n for j in i+1..n if p[i] > p[j])
|\{ k^2 : 0 \le k \le n \}| ==> len({k^2 for k in 0..n})
2|n - m| |m| ==> 2 abs(n - m) abs(m)
1 + 2 + \cdots + n ==> sum(j for j in 1..n)
1 + 4 + \dots + n^2 ==> sum(j^2 for j in 1..n)
1 + x + x^2 + \ldots + x^{n-1} ==> sum(x^j for j in 0..n-1)
1 - \frac12 + \frac13 - \dots + \frac{(-1)^{n-1}}{n} ==> sum((-1)^(j-1) / j for j in 1..n)
a_1 + \dots + a_n ==> sum(a(j) for j in 1..n)
\binom{n}{0} + \binom{n}{1} + \dots + \binom{n}{n} ==> sum(binomial(n, j) for j in 0..n)
1 \cdot 3 \cdot 5 \cdots (2n-1) ==> prod(2j + 1 for j in 0..n-1)
2 \cdot 4 \cdots 2n ==> prod(2j + 2 for j in 0..n-1)
n(n-1) \cdots (n-m+1) ==> prod(n - j for j in 0..m-1)
t(1-x)(1-2x)\cdots(1-nx) ==> t prod(1 - j x for j in 1..n)
1^3 + \cdots + n^3 ==> sum(j^3 for j in 1..n)
x^n + x^{n-1} + \dots + x + 1 ==> sum(x^(j - 1) for j in 1..n+1)
a_0 a_n + a_1 a_{n-1} + \cdots + a_n a_0 ==> sum(a(j) a(n - j) for j in 0..n)
{\textstyle\sum\limits_{k=0}^{n}} k ==> sum(k for k in 0..n)
\sum_{k=-\infty}^{\infty} x^{k^2 + k} ==> sum(x^(k^2 + k) for k in 0..inf) + sum(x^((-k)^2 + (-k)) for k in 1..inf)
\sum_{k \in \mathbb{Z}} \binom{n}{k} ==> sum(binomial(n, k) for k in 0..n)
F = \sec x = 1 + \frac{x^2}{2} + O(x^4) ==> F = sec(x) and first_terms(sec(x), x, 4) = first_terms(1 + x^2/2, x, 4)
a_0 = 1 \quad {\text{and}} \quad a_1 = 2 ==> a(0) = 1, a(1) = 2
\sum_{k=-\infty}^{\infty} \binom{2n}{n+k} ==> sum(binomial(2n, n + k) for k in -n..n)
\sum_{|k| < n} k ==> sum(k for k in -n+1..n-1)
\sum_{k_1=0}^n \sum_{k'=0}^{k_1} k' ==> sum(sum(k_prime for k_prime in 0..k_1) for k_1 in 0..n)
\det\left( \left( z_i^j \right)_{1 \le i,j \le n} \right) ==> det(z[i]^j for i in 1..n for j in 1..n)
\det[a_{i+j}]_{i,j=0}^{n} ==> det(a(i + j) for i in 0..n for j in 0..n)
\{ i \in [n] : i > 1, i = 2j \text{ for some } j \in [n] \} ==> {i for i in 1..n if i > 1 and any(i = 2j for j in 1..n)}
a_n = 1 \qquad \left( \text{since } n = 0 \right) ==> a(n) = 1
G' + G(x+1)^2 ==> diff(G(x), x, 1) + G(x) (x + 1)^2
z_1 z_2 \cdots z_n ==> prod(z[j] for j in 1..n)
[x^n y^m] F + [\frac{t^n}{n!}] e^t ==> coeff(coeff(F, y, m), x, n) + n! coeff(exp(t), t, n)
[x^n] F \cdot [x^m] F ==> coeff(F, x, n) coeff(F, x, m)
x[1 + y]^2 \left\{ 1 - t \right\} ==> x (1 + y)^2 (1 - t)
[n = 0] + \delta_{nm} + \chi(n \text{ is even}) ==> (1 if n = 0 else 0) + (1 if n = m else 0) + (1 if n mod 2 = 0 else 0)
\left\{ {n \atop m} \right\} + \begin{bmatrix} n \\ m \end{bmatrix} ==> stirling2(n, m) + stirling1(n, m)
\left\langle \begin{array}{c} n \\ m \end{array} \right\rangle ==> eulerian(n, m)
\genfrac(){0pt}{}{n}{m} + \genfrac{}{}{}{1}{n}{m} + {n \over 2} ==> binomial(n, m) + n / m + n / 2
\binom{n}{m, n-m} ==> multinomial(m, n - m) if m + (n - m) = n else undefined()
x^{\underline{n}} + (x+1)^{\overline{m}} ==> falling(x, n) + rising(x + 1, m)
{}_2F_1(-n, m; 1; x) ==> hypergeometric(-n, m, 1, x)
{}_2F_1\left(\begin{matrix} -n, m \\ 1 \end{matrix}; x\right) ==> hypergeometric(-n, m, 1, x)
A_n + A_{m} (x-1)^m ==> A(n, x) + A(m, x) (x - 1)^m
A_n(x+1)^2 ==> A(n, x + 1)^2
A_n^2(x) + A_n''(x) + A^{\prime}_n(1) ==> A(n, x)^2 + diff(A(n, x), x, 2) + subs(diff(A(n, x), x, 1), x = 1)
P_n(x) + P_n(-1) + P_n(1/x) ==> P(n) + subs(P(n), x = -1) + subs(P(n), x = 1/x)
P_n (n+1) + F \left(\frac{d}{dx}\right) y ==> P(n) (n + 1) + F (d/dx)(y)
P_n \frac{1}{2} + a_n (n+1) + a_n(-1)^n + F' ==> P(n) (1/2) + a(n) (n + 1) + a(n) (-1)^n + diff(F, x, 1)
b_{n,m} + b_{nm} + H_n^{(2)} + L_n^{(m)}(x) ==> b(n, m) + b(n, m) + H(n, 2) + L(n, m, x)
\widetilde{B}_n + B_n + \mathcal{H}_n ==> B_tilde(n) + B(n) + H(n)
\frac{\mathrm{d}^n}{\mathrm{d}x^n} (x^2-1)^n ==> (d/dx)^n((x^2 - 1)^n)
\frac{\partial^2 F}{\partial x \partial y} + \partial_x F ==> (d/dy)((d/dx)(F)) + (d/dx)(F)
\left(x \frac{d}{dx}\right)^n \frac{1}{1-x} ==> (x d/dx)^n(1 / (1 - x))
\frac{d}{dx} \sum_{k=0}^n k x^k ==> (d/dx)(sum(k x^k for k in 0..n))
\left. \frac{d}{dx} F \right|_{x=0} ==> subs((d/dx)(F), x = 0)
\int_0^x \frac{dt}{1+t} + \int_0^1 \int_0^1 x + y \,dx\,dy ==> integral(1/(1+t), t, 0, x) + integral(integral(x + y, x, 0, 1), y, 0, 1)
\exp\left\{ x + y \right\} \sin \frac{t}{2} ==> exp(x + y) sin(t / 2)
n^2 \equiv n \ (\mathrm{mod}\ 2) ==> (n^2 - n) mod 2 = 0
a_n \not\equiv 0 \mod m ==> not gcd(a(n), m) mod m = 0
m \mid a_n ==> divides(m, a(n))
a_n := \left\{ \begin{array}{ll} 1 & n = 0, 1 \\ 2 & \mbox{otherwise} \end{array} \right. ==> a(n) = (1 if n in {0, 1} else 2)
\underbrace{x + y}_{\text{both}} + \boxed{t} ==> x + y + t
""")
READ_WITH_Q = table(r"""
[n]_q! + [n]!_q + [n+1]_{q^2} ==> q_factorial(n, q) + q_factorial(n, q) + q_integer(n + 1, q^2)
\binom{n}{m}_q + {n \brack m}_{q}^2 ==> q_binomial(n, m, q) + q_binomial(n, m, q)^2
\genfrac{[}{]}{0pt}{}{n}{m}_q + \left[ {n \atop m} \right]_q ==> q_binomial(n, m, q) + q_binomial(n, m, q)
(x, -q; q^2)_n ==> q_pochhammer(x, q^2, n) q_pochhammer(-q, q^2, n)
x(q;q)_\infty^{-1} ==> x q_pochhammer_inf(q, q)^(-1)
""")


@pytest.mark.parametrize(("latex", "plain"), READ, ids=lambda text: text[:30])
def test_latex_is_read_as_it_is_written(latex, plain):
    assert read(f"${latex}$") == read(plain)


@pytest.mark.parametrize(("latex", "plain"), READ_WITH_Q)
def test_q_notation(latex, plain):
    assert read(f"${latex}$", WITH_Q) == read(plain, WITH_Q)


@pytest.mark.parametrize(
    "latex",
    [
        r"a_0 = x \\ y",
        r"a_0 = x \quad y",
        r"a_0 = x \qquad (n)",
        r"a_0 &= x \\ & (x + 1) = y",
        r"a_0 = x \\ -y = t",
        r"a_0 = (x & y)",
        r"a_n = 0 \text{ for } n > 0, a_m = 0",
        r"2{x + y} = 1",
        r"{x + y}^2 = 1",
        r"{2x}^2 = 1",
        r"2\frac{1}{2} = x",
        r"x^{(n)} = 1",
        r"A_n^{(2)}(x) = 1",
        r"(x)_n = 1",
        r"[n] = 1",
        r"[(n-1)/2] = 1",
        r"\log(1+x)^2 = 1",
        r"\sin^{-1} x = 1",
        r"n^3 = n \mod 3",
        r"x \pm y = 1",
        r"F(x) = 1",
        r"a_n(2) = 1",
        r"P_n(x+1) = 1",
        r"A_n = A_m(x+1)",
        r"\prod_{i=1}^n (1+i) x^n = 1",
        r"1 / \sum_{k=0}^n a_k \cdot x = 1",
        r"\sum_{k \in \mathbb{N}} x^k = 1",
        r"\sum_{k=0..n, m \ge 0} k = 1",
        r"a_n = P_n\,(1)",
        r"a_n = 2.a_m = 1",
        r"G = G(1 + G)",
        r"\left( \binom{n}{2} \right) = 1",
        r"\sin\sqrt{1-x}\,t = 1",
        r"\sum_{i+m=n} i = 1",
        r"x' = 1",
    ],
)
def test_two_readings_are_refused(latex):
    with pytest.raises(ClaimError, match="ambiguous") as caught:
        read(f"${latex}$")
    assert caught.value.fix


@pytest.mark.parametrize(
    ("latex", "cause"),
    [
        (r"1 + 2 + \dots + 2^n", "general term"),
        (r"1 + 3 + \dots + n", "general term"),
        (r"1 + 2 + 4 + \dots + 16", "general term"),
        (r"1 + \dots + (2n-1)", "general term"),
        (r"1 + x + x^2 + \cdots", "general term"),
        (r"\underbrace{1 + 1}_{n \text{ times}}", "general term"),
        (r"F = x^n + O(x^{n-1})", "out of scope"),
        (r"F = x^3 + O(x^2)", "out of scope"),
        (r"F = (x + 1)^3 + O(x^2)", "out of scope"),
        (r"F = x \cdot x \cdot x + O(x^2)", "out of scope"),
        (r"F = \frac{(x + 1)^3}{2} + O(x^2)", "out of scope"),
        (r"F = e^x + O(x^2)", "out of scope"),
        (r"F = \sinh x + O(x^2)", "out of scope"),
        (r"a_n = 1 + O(n^2)", "out of scope"),
        (r"\sum_k a_k", "not given"),
        (r"\sum_{k=0} a_k", "not given"),
        (r"\sum a_n", "not given"),
        (r"\tilde{a}_n = a_n", "'a_tilde' is not declared"),
        (r"\sum_{u=0}^n \mu", "'mu' is not declared"),
        (r"a_n = 1 \quad \text{for $n$ prime}", "'prime' is not understood"),
        (r"n \equiv 1", "not complete"),
        (r"\int x \, dx", "limits"),
        (r"n % 2 = 0", "hides the rest"),
        (r"\begin{pmatrix} 1 & 2 \\ 3 & 4 \end{pmatrix}", "not read"),
    ],
)
def test_what_cannot_be_read_is_named(latex, cause):
    with pytest.raises(ClaimError, match=cause):
        read(f"${latex}$")


@pytest.mark.parametrize("latex", [r"[n+1] = 1", r"{n \brack m} = 1"])
def test_square_brackets_beside_q_need_their_subscript(latex):
    with pytest.raises(ClaimError, match="ambiguous"):
        read(f"${latex}$", WITH_Q)


@pytest.mark.parametrize("style", ["|-", ">-", ""])
def test_a_comment_ends_with_its_line_of_the_file(style):
    (statement,) = claim(f"claim: {style}\n  $1 = 2 % costs $3\n  - 1$".replace("- 1", "+ 1")).statements
    assert as_text(statement) == "1 = 2 + 1"


@pytest.mark.parametrize(
    ("text", "bindings"),
    [
        (r"for: $m, n \geq 1$, $0 \le k \le n$", ["m >= 1", "n >= 1", "k in 0..n"]),
        (r"for: $\text{for all } n \in \mathbb{Z}_{>0}, \quad k = 0, 1, \dots, n$", ["n >= 1", "k in 0..n"]),
        (r"for: $n \ge 1, \pi \in \mathfrak{S}_n, \pi(1) = 1$", ["n >= 1", "pi in permutations(n) if pi[1] = 1"]),
        (r"for: $n \ge 0 \text{ and } n \text{ even}$", ["n >= 0 if n mod 2 = 0"]),
    ],
)
def test_for_may_be_pasted(text, bindings):
    assert list(map(binding_text, claim(text + "\nclaim: 1 = 1").bindings)) == bindings


def test_a_condition_binds_a_variable_only_if_every_statement_has_it():
    assert list(map(binding_text, claim(r"claim: $k! > 0 \quad (0 \le k \le n)$").bindings)) == ["n >= 0", "k in 0..n"]
    with pytest.raises(ClaimError, match="'n' is not declared"):
        claim("claim:\n  - $n! > 1, \\quad n \\ge 2$\n  - $n! > 1$")


@pytest.mark.parametrize(
    "shape", [r"\binom{n}{#, 1}", "[x^{#} + 1] y", "A_n(#)", "{#}^2", r"\left(\!\binom{#}{2}\!\right)"]
)
def test_deep_nesting_does_not_double_the_work_at_each_level(shape):
    text = "n"
    for _ in range(28):
        text = shape.replace("#", text)
    with contextlib.suppress(ClaimError):
        assert len(read(f"${text}$")) == 1


def test_damaged_latex_is_read_or_refused_but_never_crashes():
    chance, outcomes = random.Random(3), set()
    for _ in range(800):
        first, second = (chance.choice(READ + READ_WITH_Q)[0] for _ in range(2))
        start, at = chance.randrange(len(second)), chance.randrange(len(first))
        text = first[:at] + second[start : start + chance.randrange(9)] + first[at + chance.randrange(7) :]
        try:
            outcomes.add(bool(read(f"${text}$")))
        except ClaimError as error:
            outcomes.add(error.place is None)
    assert outcomes == {True, False}
