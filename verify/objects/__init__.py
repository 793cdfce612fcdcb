"""The families of objects. A new family is a subclass of `Family` and a line here."""

from verify.objects.family import Family
from verify.objects.multisets import IntegerPartitions, MultisetPermutations
from verify.objects.partitions import ListPartitions, PerfectMatchings, SetPartitions
from verify.objects.paths import DyckPaths, LatticePaths
from verify.objects.permutations import CyclicPermutations, Permutations, SignedPermutations, StirlingPermutations
from verify.objects.rooted import RootedTrees
from verify.objects.sequences import Compositions, InversionSequences, Subsets, Words
from verify.objects.trees import BinaryIncreasingTrees, IncreasingTrees, PlaneIncreasingTrees

FAMILIES: tuple[type[Family], ...] = (
    Permutations,
    CyclicPermutations,
    StirlingPermutations,
    SignedPermutations,
    IncreasingTrees,
    PlaneIncreasingTrees,
    BinaryIncreasingTrees,
    ListPartitions,
    SetPartitions,
    PerfectMatchings,
    InversionSequences,
    Words,
    DyckPaths,
    Subsets,
    Compositions,
    IntegerPartitions,
    MultisetPermutations,
    LatticePaths,
    RootedTrees,
)

__all__ = ["FAMILIES", "Family"]
