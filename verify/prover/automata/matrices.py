"""Square matrices of terms, and a family's equations in them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from verify.kernel.splitting import Rows, Spelling, Symbol
from verify.kernel.terms import Term, number, total


def dot(first: Sequence[Term], second: Sequence[Term]) -> Term:
    return total(a * b for a, b in zip(first, second, strict=True))


@dataclass(frozen=True)
class Matrix:
    """A square matrix. A number or a term stands for that multiple of the identity."""

    rows: Rows

    def _matrix(self, other: "Matrix | Term | int") -> "Matrix":
        if isinstance(other, Matrix):
            return other
        return Matrix([[number(other) * int(r == s) for s in range(len(self.rows))] for r in range(len(self.rows))])

    def __add__(self, other: "Matrix | Term | int") -> "Matrix":
        pairs = zip(self.rows, self._matrix(other).rows, strict=True)
        return Matrix([[a + b for a, b in zip(*pair, strict=True)] for pair in pairs])

    def __mul__(self, other: "Matrix | Term | int") -> "Matrix":
        return Matrix([self._matrix(other).after(row) for row in self.rows])

    def after(self, row: Sequence[Term]) -> list[Term]:
        """The row times this matrix."""
        return [dot(row, column) for column in zip(*self.rows, strict=True)]

    def mapped(self, image: Callable[[Term], Term]) -> "Matrix":
        return Matrix([list(map(image, row)) for row in self.rows])

    __radd__ = __add__


def equations(
    spelt: Spelling, t: Term, steps: Mapping[Symbol, Matrix], unknowns: Sequence[Matrix]
) -> tuple[Matrix, list[Matrix]]:
    """The series of the whole family, and what each unknown is, as the kernel has them."""
    one, *arrays = (np.array(matrix.rows) for matrix in (unknowns[0] * 0 + 1, *unknowns))
    whole, sides = spelt.equations(t, one, {symbol: np.array(step.rows) for symbol, step in steps.items()}, *arrays)
    return Matrix(whole.tolist()), [Matrix(side.tolist()) for side in sides]
