"""`code`, Phi and Psi on wires, step for step as in `verify.bijections`. A set is a truth value for each of 1..n."""

from dataclasses import dataclass

from verify.blocks.views import SetView, StepView, TreeView, WordView
from verify.blocks.wires import Lane, both, differ, extreme, negation, select, some, within

Flags = dict[int, Lane]


@dataclass(frozen=True)
class Run:
    """All that one direction computes, and where it would fail."""

    steps: list[StepView]
    code: WordView
    result: TreeView | WordView
    fails: Lane


def code(word: WordView) -> WordView:
    return WordView.of(sum(later < entry for later in word.entries[at:]) for at, entry in enumerate(word.entries, 1))


def _under_odd_many(roots: Flags) -> Flags:
    """Whether an odd number of roots lie above m, which for an unused m is to say that it is in U."""
    odd: Lane = False
    found = {}
    for m in sorted(roots, reverse=True):
        found[m], odd = odd, differ(odd, roots[m])
    return dict(sorted(found.items()))


def _step(i: Lane, vertices: Flags, roots: Flags, **more: Flags) -> StepView:
    sets = {"I": vertices, "J": roots, **more}
    return StepView({"i": i, **{name: SetView.of_integers(flags.items()) for name, flags in sets.items()}})


def _choice(before: Flags, odd: Flags, take_u: Lane) -> dict[str, Flags]:
    tests = {"U": True, "V": False, "M": take_u}
    return {name: {m: both(negation(before[m]), odd[m] == side) for m in odd} for name, side in tests.items()}


def phi(permutation: WordView) -> Run:
    n, digits = len(permutation.entries), code(permutation)
    c = (0, *digits.entries)
    parents: Flags = dict.fromkeys(range(1, n + 1), 0)
    roots = vertices = {m: n - c[1] == m for m in parents}
    steps = [_step(n - c[1], vertices, roots)] if n else []
    for k in range(2, n + 1):
        falls = c[k - 1] > c[k]
        sets = _choice(vertices, _under_odd_many(roots), (c[k - 2] > c[k - 1]) == falls)
        rank = select(falls, c[k] + 1, n - k + 1 - c[k])
        seen: Lane = 0
        i: Lane = 1
        for m in range(1, n + 1):
            seen += sets["M"][m]
            i += (seen < rank) if m < n else 0
        i = i * (seen >= rank)
        for m in parents:
            parents[m] = within(parents[m] + both(roots[m], i < m) * i, 0, m - 1)
        roots = {m: some([i == m, both(roots[m], i > m)]) for m in parents}
        vertices = {m: some([i == m, vertices[m]]) for m in parents}
        steps.append(_step(i, vertices, roots, **sets))
    return Run(steps, digits, TreeView(tuple(parents.values())), False)


def psi(tree: TreeView) -> Run:
    n = len(tree.parents)
    parents = dict(enumerate(tree.parents, 1))
    vertices: Flags = dict.fromkeys(parents, True)
    roots = {m: parent == 0 for m, parent in parents.items()}
    steps, took_u, size = [], {}, {}
    for k in range(n, 0, -1):
        i: Lane = 1
        for m in parents:
            i = extreme("max", i, roots[m] * m)
        before = {m: both(vertices[m], differ(i, m)) for m in parents}
        earlier_roots = {m: some([both(roots[m], differ(i, m)), parents[m] == i]) for m in parents}
        odd = _under_odd_many(earlier_roots)
        took_u[k] = some(both(i == m, odd[m]) for m in parents)
        sets = _choice(before, odd, took_u[k]) if k >= 2 else {}
        size[k] = sum(sets.get("M", {}).values())
        steps.append(_step(i, vertices, roots, **sets))
        vertices, roots = before, earlier_roots
    c = {n: 0, n - 1: 1 - tree.degrees[0] % 2}  # (5.17)
    for k in range(n - 2, 0, -1):  # (5.18)
        c[k] = select(took_u[k + 2] == (c[k + 1] > c[k + 2]), size[k + 1], n - k - size[k + 1])
    entries: list[Lane] = []
    for k in range(n, 0, -1):
        first = extreme("min", extreme("max", c[k], 0), n - k) + 1
        entries = [first, *(entry + (entry >= first) for entry in entries)]
    fails = some(some([c[k] < 0, c[k] > n - k]) for k in parents)
    return Run(steps[::-1], WordView.of(c[k] for k in parents), WordView.of(entries, is_permutation=True), fails)
