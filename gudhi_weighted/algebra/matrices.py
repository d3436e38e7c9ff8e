"""Sparse matrices whose rows and columns have names."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy

from ..errors import brief, printable
from ..pickling import recorded
from .ring import Ring
from .smith import Vector, multiply

_SHOWN = 16  # rows or columns; a larger matrix prints only its size
_INT64 = range(-(2**63), 2**63)


@recorded("SparseMatrix", "rows columns _entries _ring")
@dataclass(frozen=True, repr=False)
class SparseMatrix:
    """An exact matrix. `rows` and `columns` name its bases: simplices, for a boundary matrix or a chain map.

    >>> import gudhi_weighted as gw
    >>> tree = gw.RipsComplex(points=[[0], [1]], vertex_weights=[1, 3]).create_simplex_tree()
    >>> matrix = tree.boundary_matrix(1)
    >>> matrix.rows, matrix.columns
    (((0,), (1,)), ((0, 1),))
    >>> matrix
          (0, 1)
    (0,)      -3
    (1,)       1
    """

    rows: tuple[Any, ...]
    columns: tuple[Any, ...]
    _entries: tuple[tuple[int, int, Any], ...]  # row, column, and the entry as users see it
    _ring: Ring

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns.

        >>> import gudhi_weighted as gw
        >>> gw.RipsComplex(points=[[0], [1]]).create_simplex_tree().boundary_matrix(1).shape
        (2, 1)
        """
        return len(self.rows), len(self.columns)

    def to_dict(self) -> dict[tuple[int, int], Any]:
        """The non-zero entries, by the positions of their row and column.

        >>> import gudhi_weighted as gw
        >>> gw.RipsComplex(points=[[0], [1]]).create_simplex_tree().boundary_matrix(1).to_dict()
        {(0, 0): -1, (1, 0): 1}
        """
        return {(i, j): entry for i, j, entry in self._entries}

    def to_sympy(self) -> Any:
        """A `sympy.Matrix`.

        >>> import gudhi_weighted as gw
        >>> gw.RipsComplex(points=[[0], [1]]).create_simplex_tree().boundary_matrix(1).to_sympy().T
        Matrix([[-1, 1]])
        """
        return sympy.Matrix(sympy.SparseMatrix(*self.shape, self.to_dict()))

    def to_scipy(self) -> Any:
        """A `scipy.sparse.csr_array` of 64-bit integers. Any other entry, such as a residue, is an error.

        >>> import gudhi_weighted as gw
        >>> tree = gw.RipsComplex(points=[[0], [1]], vertex_weights=[1, 3]).create_simplex_tree()
        >>> tree.boundary_matrix(1).to_scipy().toarray().tolist()
        [[-3], [1]]
        """
        from scipy.sparse import csr_array

        if self._ring.characteristic:
            raise ValueError(f"SciPy would take residues of {self._ring.domain} for integers; use to_dict()")
        rows = np.array([i for i, _, _ in self._entries], np.int64)
        columns = np.array([j for _, j, _ in self._entries], np.int64)
        values = np.array([self._as_int64(*entry) for entry in self._entries], np.int64)
        return csr_array((values, (rows, columns)), shape=self.shape)

    def _as_int64(self, i: int, j: int, entry: Any) -> int:
        is_integer = isinstance(entry, int | sympy.Integer)
        if is_integer and int(entry) in _INT64:
            return int(entry)
        fault = "does not fit 64 bits" if is_integer else "is not an integer"
        shown = brief(int(entry) if is_integer else entry)
        raise ValueError(
            f"the entry {shown} in row {self.rows[i]} and column {self.columns[j]} {fault}; "
            "to_dict() and to_sympy() keep it exact"
        )

    def __matmul__(self, other: "SparseMatrix") -> "SparseMatrix":
        if not isinstance(other, SparseMatrix):
            return NotImplemented
        if self.columns != other.rows or self._ring is not other._ring:
            raise ValueError("the columns of the left matrix must be the rows of the right one, over the same ring")
        left = vectors_of(self)
        products = [multiply(left, vector) for vector in vectors_of(other)]
        return matrix_of(self._ring, self.rows, other.columns, products)

    def __repr__(self) -> str:
        if not all(0 < extent <= _SHOWN for extent in self.shape):
            size = f"{len(self.rows)} × {len(self.columns)}"
            return printable(f"<SparseMatrix: {size}, {len(self._entries)} non-zero entries>")
        cells = [["0"] * len(self.columns) for _ in self.rows]
        for i, j, entry in self._entries:
            cells[i][j] = brief(entry)
        lines = [["", *map(str, self.columns)]]
        lines += [[str(name), *row] for name, row in zip(self.rows, cells, strict=True)]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        aligned = ["  ".join(map(str.rjust, line, widths)) for line in lines]
        return printable("\n".join(aligned))


def matrix_of(ring: Ring, rows: Sequence[Any], columns: Sequence[Any], vectors: Sequence[Vector]) -> SparseMatrix:
    """The matrix with these columns. Exporting is slow, so each distinct entry is exported once."""
    distinct = {entry for vector in vectors for entry in vector.values()}
    exported = {entry: ring.export(entry) for entry in distinct}
    entries = tuple((i, j, exported[vector[i]]) for j, vector in enumerate(vectors) for i in sorted(vector))
    return SparseMatrix(tuple(rows), tuple(columns), entries, ring)


def vectors_of(matrix: SparseMatrix) -> list[Vector]:
    vectors: list[Vector] = [{} for _ in matrix.columns]
    for i, j, entry in matrix._entries:
        vectors[j][i] = matrix._ring.convert(entry)
    return vectors
