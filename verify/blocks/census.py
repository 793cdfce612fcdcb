"""Counts how often each value occurs in one array of small numbers after another.

Comparing an array with one value and counting the hits takes a twentieth of the time of NumPy's histogram. So the
values met so far are tried, the latest first, until the whole array is accounted for. The histogram is needed only
for an array with a new value, or where the values are many.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from verify.objects.family import empty_block

FEW_VALUES = 24


class Census:
    """For arrays of one type, with no negative value. What it remembers of earlier ones bears only on its speed."""

    def __init__(self, capacity: int) -> None:
        self._hits = empty_block(1, capacity)[0].view(np.bool_)
        self._met: dict[int, NDArray[np.signedinteger]] = {}
        """Each value, and the same as an array, which NumPy takes faster."""

    def counts(self, values: NDArray[np.signedinteger]) -> dict[int, int]:
        """Of the values that occur."""
        if len(self._met) > FEW_VALUES:
            return _histogram(values)
        found, left, hits = dict[int, int](), len(values), self._hits[: len(values)]
        for value, array in self._met.items():
            if left and (count := int(np.count_nonzero(np.equal(values, array, hits)))):
                found[value], left = count, left - count
        if left:
            found = _histogram(values)
            self._met |= {value: np.array(value, values.dtype) for value in found}
        self._met = {value: self._met[value] for value in (*found, *self._met)}
        return found

    def first_places(self, values: NDArray[np.signedinteger], wanted: Sequence[int]) -> list[int]:
        """Of some values that occur."""
        if len(wanted) <= FEW_VALUES:
            return [int(np.equal(values, value, self._hits[: len(values)]).argmax()) for value in wanted]
        distinct, places = np.unique(values, return_index=True)
        return [int(place) for place in places[np.searchsorted(distinct, wanted)]]


def _histogram(values: NDArray[np.signedinteger]) -> dict[int, int]:
    return {value: count for value, count in enumerate(np.bincount(values).tolist()) if count}
