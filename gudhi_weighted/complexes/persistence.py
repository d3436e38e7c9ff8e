"""The part of `WeightedSimplexTree` that gives bars, in GUDHI's formats and in ours."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from ..arguments import as_interval, as_real
from ..diagrams.bar import Bar
from ..diagrams.diagram import WeightedDiagram
from ..files.atomic import PathLike
from ..files.exports import write_pers
from ..progress import working
from .analysis import as_field
from .barcode import Barcode
from .chains import Chain
from .edits import Edits
from .representatives import representatives

_Tree = TypeVar("_Tree", bound="Persistence")


class Persistence(Edits):
    def diagram(
        self,
        homology_coeff_field: int | None = None,
        min_persistence: float = 0,
        persistence_dim_max: bool = False,
        *,
        progress: bool | None = None,
        n_jobs: int | None = None,
    ) -> WeightedDiagram:
        """The bars of `persistence`, with their orders.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().diagram().torsion(1, prime=2)
        array([[ 3., inf]])
        """
        barcode, least = self._barcode(homology_coeff_field, min_persistence, persistence_dim_max, progress, n_jobs)
        return barcode.diagram(least)

    def persistence(
        self,
        homology_coeff_field: int | None = None,
        min_persistence: float = 0,
        persistence_dim_max: bool = False,
        *,
        progress: bool | None = None,
        n_jobs: int | None = None,
    ) -> list[tuple[int, tuple[float, float]]]:
        """GUDHI's list of (dimension, (birth, death)). A torsion bar stands once for each prime factor of its order.

        homology_coeff_field: None for free and torsion bars over the weights' ring; a prime for the weighted complex
            modulo it; 0 for the fractions, which cannot see the weights.
        min_persistence: keep the bars longer than this, and the infinite ones. A negative value adds the free bars
            of length zero.
        persistence_dim_max: whether to include the tree's top dimension.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().persistence(min_persistence=1.5)
        [(1, (3.0, inf)), (1, (1.0, 3.0)), (0, (0.0, inf)), (0, (0.0, 2.0))]
        >>> filtration_l().persistence(2, min_persistence=2)
        [(1, (1.0, inf)), (0, (0.0, inf))]
        """
        self.compute_persistence(
            homology_coeff_field, min_persistence, persistence_dim_max, progress=progress, n_jobs=n_jobs
        )
        return self._latest_diagram("persistence").to_gudhi()

    def compute_persistence(
        self: _Tree,
        homology_coeff_field: int | None = None,
        min_persistence: float = 0,
        persistence_dim_max: bool = False,
        *,
        progress: bool | None = None,
        n_jobs: int | None = None,
    ) -> _Tree:
        """`persistence` without making the list, for the methods that read its bars.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().compute_persistence().betti_numbers()
        [1, 0]
        """
        self._state.latest = self._barcode(homology_coeff_field, min_persistence, persistence_dim_max, progress, n_jobs)
        return self

    def persistence_intervals_in_dimension(self, dimension: int) -> NDArray[np.float64]:
        """The computed bars of one dimension, free and torsion, as rows (birth, death).

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().compute_persistence().persistence_intervals_in_dimension(1)
        array([[ 3., inf],
               [ 1.,  3.]])
        """
        return self._latest_diagram("persistence_intervals_in_dimension")._intervals(dimension)

    def persistence_pairs(self) -> list[tuple[list[int], list[int]]]:
        """The simplices at which each computed bar is born and dies, in the order of `persistence`.

        A torsion bar of dimension k is born at a simplex of dimension k + 1.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().compute_persistence().persistence_pairs()[:2]
        [([3, 2, 0], []), ([3, 2], [3, 2, 0])]
        """
        barcode, least = self._latest("persistence_pairs")
        return barcode.pairs(least)

    def write_persistence_diagram(self: _Tree, persistence_file: PathLike) -> _Tree:
        """Write the computed bars in GUDHI's `.pers` format, at full precision.

        >>> import gudhi
        >>> from gudhi_weighted.examples import filtration_l
        >>> _ = filtration_l().compute_persistence().write_persistence_diagram("l.pers")
        >>> gudhi.read_persistence_intervals_grouped_by_dimension(persistence_file="l.pers")[1]
        [(3.0, inf), (1.0, 3.0)]
        """
        write_pers(persistence_file, self._latest_diagram("write_persistence_diagram").to_gudhi())
        return self

    def betti_numbers(self) -> list[int]:
        """The ranks of the whole complex. Ranks count free bars only.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().compute_persistence(2).betti_numbers()
        [1, 1]
        """
        barcode, least = self._latest("betti_numbers")
        return barcode.ranks(np.inf, np.inf, least)

    def persistent_betti_numbers(self, from_value: float, to_value: float) -> list[int]:
        """In each dimension, the number of computed free bars with birth ≤ `from_value` and death > `to_value`.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().compute_persistence().persistent_betti_numbers(1, 2)
        [1, 1]
        """
        start, end = as_interval(from_value, to_value)
        barcode, least = self._latest("persistent_betti_numbers")
        return barcode.ranks(start, end, least)

    def representative_cycles(
        self, bar: Bar, *, progress: bool | None = None, n_jobs: int | None = None
    ) -> list[Chain]:
        """Weighted cycles of the complex at the birth of a bar of `diagram()`.

        A free bar has one for each copy. Its class has infinite order until the death, and finite order from then on.
        A torsion bar has generators. Each class is torsion and not zero until the death, and zero from then on.

        >>> from gudhi_weighted.examples import filtration_l
        >>> tree = filtration_l()
        >>> tree.representative_cycles(tree.diagram().bars[0])
        [{(0, 2): 1, (0, 3): -1, (2, 3): 1}]
        """
        if not isinstance(bar, Bar):
            raise TypeError(f"bar must be a Bar from diagram().bars, which knows its order; not {bar!r}")
        with working(progress, n_jobs) as workers:
            return representatives(self._state.analysis(workers), bar, workers)

    def _barcode(
        self, field: int | None, min_persistence: float, top: bool, progress: bool | None, n_jobs: int | None
    ) -> tuple[Barcode, float]:
        field, least = as_field(field, self._state.ring), as_real(min_persistence, "min_persistence")
        with working(progress, n_jobs) as workers:
            analysis = self._state.analysis(workers)
            return analysis.barcode(field, max(analysis.cells.dimension + bool(top), 0), workers), least

    def _latest(self, method: str) -> tuple[Barcode, float]:
        if self._state.latest is None:
            raise RuntimeError(f"compute_persistence() must be called before {method}(), and again after a change")
        return self._state.latest

    def _latest_diagram(self, method: str) -> WeightedDiagram:
        barcode, least = self._latest(method)
        return barcode.diagram(least)
