from itertools import permutations

from verify.bijections import phi, psi
from verify.objects.trees import IncreasingTrees
from verify.objects.values import Tree, Word

EXAMPLE = Word((5, 3, 4, 6, 7, 2, 1))
ITS_TREE = Tree((0, 1, 2, 0, 4, 2, 2))


def test_the_papers_table():
    steps = phi.steps(EXAMPLE)
    assert phi.code(EXAMPLE) == Word((4, 2, 2, 2, 2, 1, 0))
    assert [step.i for step in steps] == [3, 6, 7, 2, 1, 5, 4]
    assert [step.field("M") for step in steps[1:]] == [{4, 5, 6, 7}, {1, 2, 7}, {1, 2}, {1}, {4, 5}, {4}]
    assert phi.phi(EXAMPLE) == ITS_TREE


def test_phi_reaches_every_tree_once():
    assert sorted(phi.phi(Word(p)).parents for p in permutations(range(1, 7))) == [
        tree.parents for tree in IncreasingTrees(6)
    ]


def test_psi_does_not_use_phi(monkeypatch):
    monkeypatch.delattr(phi, "phi")
    monkeypatch.delattr(phi, "steps")
    psi.steps.cache_clear()
    psi.code.cache_clear()
    psi.psi.cache_clear()
    assert psi.psi(ITS_TREE) == EXAMPLE
