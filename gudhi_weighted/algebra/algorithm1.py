"""Algorithm 1 of Ren, Wu and Wu, step by step."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from ..errors import printable
from ..pickling import recorded
from .matrices import SparseMatrix, matrix_of, vectors_of
from .modules import Module, module_of
from .smith import Smith, Vector, multiply


@recorded("SmithForm", "matrix normal_form row_basis column_basis")
@dataclass(frozen=True)
class SmithForm:
    """One reduction: `matrix @ column_basis == row_basis @ normal_form`, and both bases are invertible.

    >>> from gudhi_weighted.examples import filtration_l
    >>> filtration_l().smith_steps(1, 1, 3).step2.normal_form
        c0
    r0   2
    r1   0
    r2   0
    r3   0
    """

    matrix: SparseMatrix
    normal_form: SparseMatrix
    row_basis: SparseMatrix
    column_basis: SparseMatrix


@recorded("SmithSteps", "step1 cycles step2 boundaries step3 nullspace step4 step5 module")
@dataclass(frozen=True, repr=False)
class SmithSteps:
    """The matrices of the paper's Algorithm 1, for the group H_k from i to j.

    step1: the reduction of M_k at i. `cycles` is the basis Z that it gives.
    step2: the reduction of M_{k+1} at j. `boundaries` is the basis B that it gives.
    step3: the reduction of A = [B Z]. `nullspace` has the columns [α β].
    step4: the matrix with the columns B·α, a basis of the boundaries at j that are cycles at i.
    step5: its reduction, which shows the torsion.
    module: the group, whose rank step 6 gives.

    >>> from gudhi_weighted.examples import filtration_l
    >>> steps = filtration_l().smith_steps(1, 1, 3)
    >>> steps.step3.matrix
            b0  z0
    (0, 1)   0   0
    (0, 2)   2   1
    (0, 3)  -2  -1
    (2, 3)   2   1
    >>> steps.module
    Z/2
    """

    step1: SmithForm
    cycles: SparseMatrix
    step2: SmithForm
    boundaries: SparseMatrix
    step3: SmithForm
    nullspace: SparseMatrix
    step4: SparseMatrix
    step5: SmithForm
    module: Module

    def __repr__(self) -> str:
        return printable(
            f"1. M_k at i\n{self.step1.matrix}\n"
            f"its Smith form\n{self.step1.normal_form}\n"
            f"the cycles Z\n{self.cycles}\n\n"
            f"2. M_k+1 at j\n{self.step2.matrix}\n"
            f"its Smith form\n{self.step2.normal_form}\n"
            f"the boundaries B\n{self.boundaries}\n\n"
            f"3. A = [B Z]\n{self.step3.matrix}\n"
            f"its nullspace [α β]\n{self.nullspace}\n\n"
            f"4. B·α\n{self.step4}\n\n"
            f"5. its Smith form\n{self.step5.normal_form}\n\n"
            f"6. the group\n{self.module}"
        )


class Algorithm1:
    """H_k from i to j, given the boundary matrices M_k at i and M_{k+1} at j."""

    def __init__(self, earlier: SparseMatrix, later: SparseMatrix, pause: Callable[[], None]) -> None:
        self._earlier = earlier
        self._later = later
        ring = earlier._ring
        place = {simplex: index for index, simplex in enumerate(later.rows)}

        # 1. A basis of the cycles at i, written in the basis of the chains at j.
        self._first = Smith(ring, vectors_of(earlier), pause)
        self._z = [{place[earlier.columns[j]]: c for j, c in cycle.items()} for cycle in self._first.kernel()]
        # 2. A basis of the boundaries at j.
        self._second = Smith(ring, vectors_of(later), pause)
        self._b = self._second.image()
        # 3. The nullspace of A = [B Z].
        self._third = Smith(ring, self._b + self._z, pause)
        self._null = self._third.kernel()
        # 4. Each [α β] in it gives B·α = −Z·β, and these are a basis of the intersection.
        alphas = [{j: c for j, c in vector.items() if j < len(self._b)} for vector in self._null]
        self._common = [multiply(self._b, alpha) for alpha in alphas]
        # 5. The Smith form of that basis shows the torsion.
        self._fifth = Smith(ring, self._common, pause)
        # 6. The rank is that of the cycles, less that of the intersection.
        self.module = module_of(ring, len(self._z) - len(self._fifth.pivots), self._fifth.diagonal)

    def steps(self) -> SmithSteps:
        ring = self._earlier._ring
        simplices = self._later.rows
        b_names = _names("b", self._b)
        z_names = _names("z", self._z)
        null_names = _names("a", self._null)
        side_by_side = matrix_of(ring, simplices, b_names + z_names, self._b + self._z)
        common = matrix_of(ring, simplices, null_names, self._common)
        return SmithSteps(
            step1=_form(self._earlier, self._first),
            cycles=matrix_of(ring, simplices, z_names, self._z),
            step2=_form(self._later, self._second),
            boundaries=matrix_of(ring, simplices, b_names, self._b),
            step3=_form(side_by_side, self._third),
            nullspace=matrix_of(ring, b_names + z_names, null_names, self._null),
            step4=common,
            step5=_form(common, self._fifth),
            module=self.module,
        )


def _names(letter: str, basis: Sequence[Any]) -> list[str]:
    return [f"{letter}{index}" for index in range(len(basis))]


def _form(matrix: SparseMatrix, smith: Smith) -> SmithForm:
    rows = [pivot.row for pivot in smith.pivots] + smith.null_rows(len(matrix.rows))
    columns = [pivot.column for pivot in smith.pivots] + smith.null_columns()
    diagonal: list[Vector] = [{index: entry} for index, entry in enumerate(smith.diagonal)]
    row_names = _names("r", rows)
    column_names = _names("c", columns)
    return SmithForm(
        matrix=matrix,
        normal_form=matrix_of(smith.ring, row_names, column_names, diagonal),
        row_basis=matrix_of(smith.ring, matrix.rows, row_names, smith.row_basis(rows)),
        column_basis=matrix_of(smith.ring, matrix.columns, column_names, smith.column_basis(columns)),
    )
