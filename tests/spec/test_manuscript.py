import pytest
from support import claim, write

from verify.errors import ClaimError
from verify.spec.load import load
from verify.spec.manuscript import paper
from verify.spec.manuscript.excerpt import stand_in
from verify.spec.meaning import meaning

MACROS = r"""
\newcommand{\C}[2]{\binom{#1}{#2}}
\newcommand \stirling {\genfrac{\{}{\}}{0pt}{}}
\def\fall#1#2{{#1}^{\underline{#2}}}
\def\pair(#1,#2){#1 + 2#2}
\newcommand*{\total}[2][k]{\sum_{#1=0}^{#2}}
\newcommand{\up}{n+1} \newcommand{\B}{\C}
\DeclareMathOperator{\des}{des} \newcommand{\symS}{\mathfrak{S}}
\DeclarePairedDelimiter\floor{\lfloor}{\rfloor}
\NewDocumentCommand{\twice}{m}{2(#1)}
\let\oldsum\sum \renewcommand{\sum}{\oldsum\limits}
\newcommand{\be}{\begin{equation}} \newcommand{\ee}{\end{equation}}
\def\again{\again} \def\grow#1{\grow{#1#1}} \newcommand{\unused}{SECRET}
"""
PAPER = r"""\documentclass{amsart}
\input{macros}
\title[Short]{On \emph{rows}}
\begin{document}
\section{Rows}
For every $n \ge 0$, % SECRET
\begin{equation}\label{row}
  \total{n} \C{n}{k} = 2^{n}% SECRET $
  .
\end{equation}
where $k$ runs.

% \begin{equation}\label{dropped} 1 = 2 \end{equation}
\iffalse \[ 1 = 2 \] \fi \verb|\[| costs \$5 \\[2pt]
\begin{lemma} Let $n \geq 1$. Then
\begin{align}
  \sum_{k=0}^{n} k \C{n}{k} &= n 2^{n-1}, \label{mean} \\
  \sum_{k=0}^{n} \C{n}{k}^2 &= \C{2n}{n} \nonumber \\
    &= \frac{(2n)!}{n!\,n!} \label{squares} \\ &\quad + 0.
\end{align}
and $$ SECRET $$
\end{lemma}
\input parts/more
\end{document}
\[ 1 = 2 \]
"""
MORE = r"""\subsection*{Named numbers}
\be H_n \coloneqq \sum_{k=1}^{n} \frac{1}{k}. \label{define} \ee
\be \sum_{k=1}^{n} H_k = (n+1) H_n - n \qquad (n \ge 1) \label{harmonic} \ee
\newcommand{\one}{1}
{\renewcommand{\one}{2} \be \one = 2 \label{inner} \ee}
\be \one = 1 \label{outer} \ee
\be \tilde H_n = w \label{faulty} \ee SECRET
"""


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "parts").mkdir()
    for name, text in {"paper": PAPER, "macros": MACROS, "parts/more": MORE}.items():
        (tmp_path / f"{name}.tex").write_text(text)
    return write(tmp_path, _shared="manuscript: paper.tex")


def loaded(folder, text):
    return load(write(folder, one="include: _shared\n" + text) / "one.yaml")


def test_displays_are_listed_with_their_places_and_surroundings(folder):
    read = paper.read(folder / "paper.tex")
    assert read.title == "On rows"
    assert [(x.label, x.file.name, x.line, x.section) for x in read.displays][:5] == [
        ("row", "paper.tex", 7, "Rows"),
        ("mean", "paper.tex", 16, "Rows"),
        ("squares", "paper.tex", 18, "Rows"),
        (None, "paper.tex", 21, "Rows"),
        ("define", "more.tex", 2, "Named numbers"),
    ]
    row, _, _, last = read.displays[:4]
    assert (row.before, row.after, row.theorem) == (r"For every $n \ge 0$,", "where $k$ runs.", "")
    assert (last.before, last.theorem, last.hypotheses) == ("and", "lemma", r"Let $n \geq 1$. Then")
    assert len(read.displays) == 9


@pytest.mark.parametrize(
    ("pasted", "plain"),
    [
        (r"\ref{row}", "sum(binomial(n, k) for k in 0..n) = 2^n"),
        (r"\eqref{squares}", "sum(binomial(n, k)^2 for k in 0..n) = binomial(2n, n) = (2n)! / (n! n!) + 0"),
        ("\n  - \\ref{inner}\n  - \\ref{outer}", "2 = 2, 1 = 1"),
        (r"$\stirling{n}{2} = \fall{n+1}{2}$", "stirling2(n, 2) = falling(n + 1, 2)"),
        (r"$\total[j]{n} \B nj = \pair(n,{n})$", "sum(binomial(n, j) for j in 0..n) = n + 2n"),
        (r"$\frac\up2 = \floor*{\twice{\up}} + 2\up$", "(n + 1) / 2 = floor(2 (n + 1)) + 2n + 1"),
        (r"$\sum_{\pi \in \symS_n} \des \pi = 0$", "sum(des(pi) for pi in permutations(n)) = 0"),
    ],
)
def test_macros_and_references(folder, pasted, plain):
    declared = "define:\n  des(p): descents(p)\n  C(n): 1\nfor: n >= 0\nclaim: "
    assert loaded(folder, declared + pasted).statements == claim(declared + plain).statements


def test_a_reference_is_read_afresh(folder):
    text = "for: n >= 0\nclaim: \\ref{mean}"
    assert meaning(loaded(folder, text))[-1].endswith("= n * 2^(n - 1)")
    (folder / "paper.tex").write_text(PAPER.replace("2^{n-1}", "2^{n-2}"))
    assert meaning(loaded(folder, text))[-1].endswith("= n * 2^(n - 2)")
    (folder / "macros.tex").write_text(MACROS.replace(r"\binom{#1}{#2}", r"\binom{#2}{#1}"))
    assert "binomial(k, n)" in meaning(loaded(folder, text))[-1]


def test_a_claim_keeps_only_what_it_used_and_reads_the_same_from_that(folder):
    text = "define: \\ref{define}\nfor: n >= 0\nclaim:\n  - \\ref{harmonic}\n  - \\ref{row}\n  - $\\up > n$\n  - n = n"
    first = loaded(folder, text)
    assert first.pasted[1:] == ("\\total{n} \\C{n}{k} = 2^{n}\n.", r"\up > n", "")
    assert set(first.manuscript.macros) == {"sum", "oldsum", "total", "C", "up"}
    assert [path.suffix for path in first.files] == [".yaml", ".yaml"]
    excerpt = stand_in([first.manuscript])
    assert "SECRET" not in excerpt and "squares" not in excerpt
    (folder / "paper.tex").write_text(excerpt)
    assert meaning(loaded(folder, text)) == meaning(first)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (r"claim: \ref{dropped}", "no display of paper.tex has the label 'dropped'"),
        (r"claim: \ref{rows}", "did you mean 'row'"),
        ("define: \\ref{define}\nfor: n >= 0\nclaim: \\ref{faulty}", r"more\.tex:7:5: 'H_tilde' is not declared"),
        (r"claim: $\again = 1$", "limit"),
        (r"claim: $\grow{1} = 1$", "limit"),
        (r"claim: $1 = \C{1}$", "argument of '.C' is missing"),
        (r"claim: $\one = 1$", "in two ways"),
        ("manuscript: macros\nclaim: 1 = 1", "one manuscript"),
        ("manuscript: _shared.yaml\nclaim: 1 = 1", "not a TeX file"),
    ],
)
def test_faults_are_named(folder, text, message):
    with pytest.raises(ClaimError, match=message) as caught:
        loaded(folder, text)
    assert "SECRET" not in str(caught.value)


def test_a_reference_needs_a_manuscript_and_one_display(folder):
    with pytest.raises(ClaimError, match="needs a manuscript"):
        claim(r"claim: \ref{row}")
    (folder / "parts/more.tex").write_text(r"\[ 1 = 1 \label{row} \]")
    with pytest.raises(ClaimError, match="given twice"):
        loaded(folder, r"claim: \ref{row}")
    (folder / "parts/more.tex").write_text(r"\input{paper}")
    with pytest.raises(ClaimError, match="inputs itself"):
        loaded(folder, "claim: 1 = 1")
