"""The library's Python functions, on views. One that is missing here sends its claim to the plain evaluator."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial, reduce
from itertools import combinations, pairwise
from math import comb

from verify.blocks import bijection
from verify.blocks.groundwork import Groundwork
from verify.blocks.views import SetView, StepView, TreeView, View, WordView, integer_set, lifted
from verify.blocks.wires import (
    MAX_OPERATIONS,
    Lane,
    NotCompilable,
    are_integers,
    both,
    bounds,
    differ,
    every,
    extreme,
    is_integer,
    is_truth,
    negation,
    select,
    some,
    within,
)
from verify.library.values import Endless
from verify.objects import Family
from verify.objects.permutations import CyclicPermutations, Permutations, SignedPermutations, StirlingPermutations
from verify.objects.trees import IncreasingTrees
from verify.objects.values import Word

_NO_FORM = "these arguments have no array form"


def members(domain: View) -> tuple[tuple[Lane, View], ...]:
    match lifted(domain):
        case SetView(found):
            return found
        case WordView(entries, positive=True):
            return tuple((entry > 0, entry) for entry in entries)
        case WordView(entries, length):
            return tuple((length >= at, entry) for at, entry in enumerate(entries, 1))
    raise NotCompilable("it runs over something that has no array form")


def equal(left: View, right: View) -> Lane:
    if (is_integer(left) and is_integer(right)) or (is_truth(left) and is_truth(right)):
        return left == right
    match lifted(left), lifted(right):
        case WordView() as a, WordView() as b:
            return every([a.length == b.length, *(x == y for x, y in zip(a.entries, b.entries, strict=False))])
        case TreeView() as a, TreeView() as b:
            rows = a.parents + a.positions, b.parents + b.positions
            return len(a.parents) == len(b.parents) and equal(*map(WordView.of, rows))
        case SetView() as a, SetView() as b:
            first, second = a.integers(), b.integers()
            return every(first.get(m, False) == second.get(m, False) for m in sorted(first.keys() | second.keys()))
    raise NotCompilable("it compares values of different kinds")


def contains(container: View, value: View) -> Lane:
    if is_truth(value):
        raise NotCompilable("it looks for a truth value in a set")
    if type(container) is range and is_integer(value):
        return both(value >= container.start, value < container.stop)
    if type(container) is Endless and is_integer(value):
        return value >= container.low
    match container, value:
        case Permutations(n), WordView(is_permutation=True):
            return value.length == n
        case IncreasingTrees(n, d), TreeView(parents, ()):
            return len(parents) == n and (d is None or every(degree <= d for degree in value.degrees))
    return some(both(present, equal(member, value)) for present, member in members(container))


class Functions:
    def __init__(self, fails_if: Callable[[Lane], None], ground: Groundwork) -> None:
        self.fails_if = fails_if
        self._runs, self._codes = ground.runs, ground.codes

    def apply(self, name: str, arguments: list[View]) -> View:
        """None if the function has no array form for these arguments."""
        if name == "insertions":
            return self._insertions(*arguments)
        views = [lifted(argument) for argument in arguments]
        return self._on_numbers(name, views) if are_integers(views) else self._on_objects(name, views)

    def least_or_greatest(self, name: str, candidates: Sequence[tuple[Lane, View]]) -> Lane:
        if not are_integers(values := [value for _, value in candidates]):
            raise NotCompilable(_NO_FORM)
        self.fails_if(negation(some(present for present, _ in candidates)))
        ends = [end for value in values for end in bounds(value)] or [0]
        neutral = max(ends) if name == "min" else min(ends)
        best: Lane = neutral
        for (present, _), value in zip(candidates, values, strict=True):
            best = extreme(name, best, select(present, value, neutral))
        return best

    def _on_numbers(self, name: str, numbers: list[Lane]) -> View:
        match name, numbers:
            case "floor" | "ceil", [a]:
                return a
            case "abs", [a]:
                return within(extreme("max", a, -a), 0, max(map(abs, bounds(a))))
            case "min" | "max", [_, _, *_]:
                return self.least_or_greatest(name, [(True, a) for a in numbers])
            case "word", _:
                return WordView.of(numbers)
            case "tree", _:
                self.fails_if(some(some([a < 0, a >= child]) for child, a in enumerate(numbers, 1)))
                return TreeView(tuple(numbers))
        return None

    def _on_objects(self, name: str, views: list[View]) -> View:
        match name, views:
            case "len", [WordView(_, length)]:
                return length
            case "len" | "abs", [SetView(found)]:
                return sum(present for present, _ in found)
            case "min" | "max", [collection]:
                return self.least_or_greatest(name, list(members(collection)))
            case "union", [SetView() as a, SetView() as b]:
                return integer_set([(flag, m) for part in (a, b) for m, flag in part.integers().items()])
            case "intersection" | "difference", [SetView() as a, SetView() as b]:
                wanted = name == "intersection"
                return SetView.of_integers(
                    (m, both(flag, contains(b, m) == wanted)) for m, flag in a.integers().items()
                )
            case "tree", [WordView(entries, int())]:
                return self._on_numbers(name, list(entries))
            case "vertices", [TreeView(parents)]:
                return range(len(parents) + 1)
            case "degree", [TreeView() as tree, v] if is_integer(v):
                return self._of_vertex(tree.degrees, v + 1)
            case "parent", [TreeView(parents), v] if is_integer(v):
                return self._of_vertex(parents, v)
            case "position", [TreeView(_, positions), v] if is_integer(v):
                return self._of_vertex(positions, v)
            case "code", [WordView(_, int()) as word]:
                return self._codes.get(word) or self._codes.setdefault(word, bijection.code(word))
            case "contains", [WordView() as word, WordView(pattern, int())] if all(type(a) is int for a in pattern):
                return _contains_pattern(word, tuple(a for a in pattern if type(a) is int))
            case "inverse" | "cycles" | "cycles_of", [WordView(_, int()) as word]:
                return _OF_PERMUTATION[name](self._permutation(word))
            case "Phi" | "phi_step", [WordView(_, int()) as word, *k]:
                return self._bijection(name, word, lambda: bijection.phi(self._permutation(word)), k)
            case "Psi" | "psi_step" | "psi_code", [TreeView(_, ()) as tree, *k]:
                return self._bijection(name, tree, lambda: bijection.psi(tree), k)
        return None

    def _of_vertex(self, values: tuple[Lane, ...], at: Lane) -> Lane:
        self.fails_if(some([at < 1, at > len(values)]))
        return WordView.of(values).at(at)

    def _permutation(self, word: WordView) -> WordView:
        if not word.is_permutation:
            self.fails_if(negation(every(contains(word, m) for m in range(1, len(word.entries) + 1))))
        return word

    def _bijection(self, name: str, source: View, make: Callable[[], bijection.Run], k: list[View]) -> View:
        if isinstance(source, WordView):
            self._permutation(source)
        run = self._runs.get(source) or self._runs.setdefault(source, make())
        if name not in ("psi_code", "psi_step"):
            self.fails_if(run.fails)
        if not k:
            return run.code if name == "psi_code" else run.result
        if not is_integer(k[0]):
            return None
        self.fails_if(some([k[0] < 1, k[0] > len(run.steps)]))
        if type(k[0]) is int:
            return run.steps[k[0] - 1] if 1 <= k[0] <= len(run.steps) else StepView({})
        return None

    def _insertions(self, smaller: View, family: View) -> View:
        """These families insert without looking at the entries, so their own code works on wires."""
        if not isinstance(family, Family) or not family.grows_by_insertion or family.n == 0:
            return None
        step, slots = family.n, range(family.slots(family.n))
        before = replace(family, n=step - 1)
        match family, smaller:
            case IncreasingTrees(), TreeView(parents, ()):
                self.fails_if(negation(contains(before, smaller)))
                if len(parents) == before.n:
                    return SetView(tuple((family.admits(smaller, step, v), TreeView((*parents, v))) for v in slots))
            case Permutations() | CyclicPermutations() | StirlingPermutations() | SignedPermutations(), WordView():
                if smaller.family == before:
                    grown = (family.insert(Word(smaller.entries), step, slot).entries for slot in slots)
                    return SetView(
                        tuple((True, WordView(word, len(word), smaller.is_permutation, family)) for word in grown)
                    )
        return None


def _contains_pattern(word: WordView, pattern: tuple[int, ...]) -> Lane:
    if comb(len(word.entries), len(pattern)) > MAX_OPERATIONS:
        raise NotCompilable("a pattern has too many places to stand")
    ranked = sorted(range(len(pattern)), key=pattern.__getitem__)

    def fits(places: tuple[int, ...]) -> Lane:
        chosen = [word.entries[at] for at in places]
        tests = (
            chosen[a] == chosen[b] if pattern[a] == pattern[b] else chosen[a] < chosen[b] for a, b in pairwise(ranked)
        )
        return every([word.length > max(places, default=-1), *tests])

    return some(map(fits, combinations(range(len(word.entries)), len(pattern))))


def _inverse(word: WordView) -> WordView:
    """Each entry is the last place of its number, which stays in bounds if the word is no permutation."""
    places = range(1, len(word.entries) + 1)
    least: Lane = 1
    entries = (reduce(partial(extreme, "max"), ((word.at(i) == m) * i for i in places), least) for m in places)
    return WordView.of(entries, is_permutation=True)


def _cycles(word: WordView) -> Lane:
    """Cut out the largest element, again and again. A cycle closes when that element is fixed."""
    images = list(word.entries)
    closed: Lane = 0
    while images:
        last = images.pop()
        closed += last == len(images) + 1
        images = [select(image == len(images) + 1, last, image) for image in images]
    return closed


def _cycles_of(word: WordView) -> SetView:
    found = []
    for start in range(1, len(word.entries) + 1):
        at = word.at(start)
        entries: list[Lane] = [start]
        length: Lane = 1
        going: Lane = True
        least: Lane = True
        for _ in range(len(word.entries) - start):
            going = both(going, differ(at, start))
            least = both(least, at >= start)
            entries.append(going * at)
            at, length = select(going, word.at(at), start), length + going
        found.append((both(least, at == start), WordView(tuple(entries), length)))
    return SetView(tuple(found))


_OF_PERMUTATION: dict[str, Callable[[WordView], View]] = {
    "inverse": _inverse,
    "cycles": _cycles,
    "cycles_of": _cycles_of,
}
