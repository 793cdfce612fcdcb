"""Functions of words, sets and trees, the families, and the bijection."""

from dataclasses import replace

from verify.bijections import phi, psi
from verify.bijections.phi import Step
from verify.errors import Undefined, WrongType
from verify.library.polynomials import polynomial_degree
from verify.library.registry import primitive
from verify.library.values import (
    Value,
    as_integer,
    as_permutation,
    as_set,
    as_tree,
    as_word,
    brief,
    elements,
    wrong,
)
from verify.objects import FAMILIES, Family
from verify.objects.permutations import cycles_of
from verify.objects.values import Tree, Word

for _family in FAMILIES:
    primitive("families", _family.name)(_family)


@primitive("words and sets")
def word(*entries: Value) -> Word:
    """The word with these integer entries. `word(e for k in R if c)` builds one from a comprehension."""
    return Word(tuple(map(as_integer, entries)))


def entry(value: Value, position: Value) -> int:
    if type(value) is Word and type(position) is int and 0 < position <= len(value.entries):
        return value.entries[position - 1]  # type: ignore[no-any-return]
    entries, position = as_word(value).entries, as_integer(position)
    if not 0 <= position <= len(entries) + 1:
        raise Undefined(f"the index {position} is out of range for {brief(value)}")
    return 0


@primitive("words and sets")
def len_(S: Value) -> int:
    """The length of a word, or the number of elements of a set, range or family."""
    if type(S) is range:
        return max(0, S.stop - S.start)
    return len(S) if type(S) is frozenset else len(S.entries) if type(S) is Word else sum(1 for _ in elements(S))


@primitive("words and sets")
def union(S: Value, T: Value) -> frozenset[Value]:
    """The elements of either set."""
    return as_set(S) | as_set(T)


@primitive("words and sets")
def intersection(S: Value, T: Value) -> frozenset[Value]:
    """The elements of both sets."""
    return as_set(S) & as_set(T)


@primitive("words and sets")
def difference(S: Value, T: Value) -> frozenset[Value]:
    """The elements of S that are not in T."""
    return as_set(S) - as_set(T)


@primitive("words and sets")
def contains(p: Value, pattern: Value) -> bool:
    """Some subsequence of `p` is ordered as the word `pattern` is, ties included."""
    entries, wanted = as_word(p).entries, as_word(pattern).entries

    def extends(chosen: tuple[int, ...], start: int) -> bool:
        if len(chosen) == len(wanted):
            return True
        goal = wanted[len(chosen)]
        for at in range(start, len(entries) - len(wanted) + len(chosen) + 1):
            new = entries[at]
            fits = all((a < new, a > new) == (b < goal, b > goal) for a, b in zip(chosen, wanted, strict=False))
            if fits and extends((*chosen, new), at + 1):
                return True
        return False

    return extends((), 0)


@primitive("permutations")
def inverse(p: Value) -> Word:
    """The inverse of a permutation."""
    entries = as_permutation(p).entries
    return Word(tuple(sorted(range(1, len(entries) + 1), key=lambda i: entries[i - 1])))


@primitive("permutations")
def cycles(p: Value) -> int:
    """The number of cycles of a permutation."""
    return len(cycles_of(as_permutation(p)))


@primitive("permutations", "cycles_of")
def cycle_words(p: Value) -> frozenset[Word]:
    """The set of cycles of a permutation, each a word that starts with its smallest element."""
    return frozenset(cycles_of(as_permutation(p)))


@primitive("words and sets")
def insertions(p: Value, family: Value) -> frozenset[Value]:
    """The objects of `family` that come from `p`, one size smaller, by inserting the largest element."""
    if not isinstance(family, Family):
        raise wrong(family, "a family")
    if not family.grows_by_insertion:
        raise WrongType(f"{family.name} are not grown by insertion")
    if family.n == 0 or p not in replace(family, n=family.n - 1):
        raise Undefined(f"{brief(p)} is not an object one size smaller than those of {family}")
    return frozenset(family.extensions(p, family.n))


@primitive("trees")
def tree(*parents: Value) -> Tree:
    """The increasing tree in which 1..n have these parents, which may be given as one word."""
    if len(parents) == 1 and type(parents[0]) is Word:
        parents = parents[0].entries
    for child, above in enumerate(parents, 1):
        if not 0 <= as_integer(above) < child:
            raise Undefined(f"the parent of {child} in an increasing tree lies in 0..{child - 1}, so it is not {above}")
    return Tree(parents)


@primitive("trees")
def ordered_tree(parents: Value, positions: Value) -> Tree:
    """A plane or binary tree, from two words: the parents of 1..n, and their positions under them."""
    above, places = tree(*as_word(parents).entries).parents, as_word(positions).entries
    if len(above) != len(places) or min(places, default=1) < 1 or len({*zip(above, places, strict=True)}) < len(above):
        raise Undefined("each vertex needs a positive position that none of its siblings has")
    return Tree(above, places)


@primitive("trees")
def vertices(T: Value) -> range:
    """The vertices 0..n of a tree."""
    return range(len(as_tree(T).parents) + 1)


def _vertex(T: Value, v: Value, least: int) -> int:
    last = len(as_tree(T).parents)
    if not least <= as_integer(v) <= last:
        raise Undefined(f"the vertex {v} is out of range {least}..{last} in {brief(T)}")
    return as_integer(v)


@primitive("trees")
def degree(T: Value, v: Value) -> int:
    """The number of children of a vertex. For a polynomial and a letter, the degree in that letter."""
    return T.degrees[_vertex(T, v, 0)] if type(T) is Tree else polynomial_degree(T, v)


@primitive("trees")
def parent(T: Value, v: Value) -> int:
    """The parent of a vertex other than the root."""
    return int(as_tree(T).parents[_vertex(T, v, 1) - 1])


@primitive("trees")
def position(T: Value, v: Value) -> int:
    """The place of a vertex under its parent in a plane or binary tree, from 1."""
    if (vertex := _vertex(T, v, 1)) > len(as_tree(T).positions):
        raise WrongType(f"{brief(T)} is not an ordered tree")
    return int(as_tree(T).positions[vertex - 1])


def _unordered(T: Value) -> Tree:
    if as_tree(T).positions:
        raise WrongType(f"{brief(T)} is not an unordered tree")
    return as_tree(T)


def _step(steps: tuple[Step, ...], k: Value) -> Step:
    if not 1 <= as_integer(k) <= len(steps):
        raise Undefined(f"the step {k} is out of range 1..{len(steps)}")
    return steps[as_integer(k) - 1]


@primitive("the bijection")
def code(p: Value) -> Word:
    """The word whose entry i counts the entries to the right of position i that are smaller than p[i]."""
    return phi.code(as_word(p))


@primitive("the bijection")
def Phi(p: Value) -> Tree:
    """The increasing tree that Chen and Fu, Section 5, make from a permutation."""
    return phi.phi(as_permutation(p))


@primitive("the bijection")
def Psi(T: Value) -> Word:
    """The permutation that they make from an increasing tree."""
    return psi.psi(_unordered(T))


@primitive("the bijection")
def phi_step(p: Value, k: Value) -> Step:
    """Step k of Phi: the vertex `.i`, the sets `.I` and `.J` after it, and for k >= 2 `.U`, `.V` and `.M`."""
    return _step(phi.steps(as_permutation(p)), k)


@primitive("the bijection")
def psi_step(T: Value, k: Value) -> Step:
    """Step k as Psi recovers it from the tree, with the same fields."""
    return _step(psi.steps(_unordered(T)), k)


@primitive("the bijection")
def psi_code(T: Value) -> Word:
    """The numbers c[1..n] that Psi computes by (5.17) and (5.18), before they are read as a code."""
    return psi.code(_unordered(T))


def field(record: Value, name: str) -> Value:
    if type(record) is not Step:
        raise wrong(record, "a step of Phi")
    if name not in phi.FIELDS:
        raise WrongType(f"a step has no field '{name}'", fix="its fields are i, I, J, U, V and M")
    if (found := record.field(name)) is None:
        raise Undefined(f"step 1 has no set {name}")
    return found
