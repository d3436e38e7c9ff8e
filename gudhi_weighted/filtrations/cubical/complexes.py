"""GUDHI's two cubical complexes, with weights."""

from dataclasses import replace
from functools import partial
from math import inf, prod
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...arguments import as_integer, as_real
from ...diagrams.bar import Bar
from ...diagrams.diagram import WeightedDiagram
from ...files.atomic import PathLike
from ...homology.barcode import Barcode
from ...homology.chains import Chain
from ...homology.persistent import as_field
from ...remnants.table import Remnant
from ...runtime.progress import on_workers
from ...runtime.workers import Workers
from ...sixpack.result import SixPack
from ..builder import Builder, with_own_methods
from ..weighted import WeightedFiltration
from .cubes import values_of_cubes
from .filtration import CubicalFiltration
from .pairs import PixelPairs, pixels_of_pairs
from .pixels import Image, in_numpy_order

_Image = TypeVar("_Image", bound="ImageBuilder")


class ImageBuilder(Builder):
    """What the two share: all but their arguments."""

    _weighted: WeightedFiltration[CubicalFiltration]
    _was_flat = False  # whether the pixels were given so
    _asked: tuple[int | None, float] | None = None  # the field and the least length of `compute_persistence`
    _latest: Barcode | None = None  # its result, which a pickle does not hold

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_latest"}

    def diagram(
        self,
        max_homology_dimension: int | None = None,
        *,
        homology_coeff_field: int | None = None,
        min_persistence: float = 0,
        progress: bool | None = None,
        n_jobs: int | None = None,
    ) -> WeightedDiagram:
        """The free and torsion bars, by default in all dimensions. The other arguments are those of `persistence`.

        In the top dimension but one no torsion bar ends, so read `remnants` there: they say which holes hold a special
        pixel.

        >>> import gudhi_weighted as gw
        >>> gw.CubicalComplex(vertices=[0, 5, 1], weights=[1, 2, 1]).diagram().torsion(0)
        array([[ 5., inf]])
        """
        return super().diagram(
            self._top(max_homology_dimension),
            homology_coeff_field=homology_coeff_field,
            min_persistence=min_persistence,
            progress=progress,
            n_jobs=n_jobs,
        )

    def sixpack(
        self,
        subset: Any,
        max_homology_dimension: int | None = None,
        *,
        homology_coeff_field: int = 11,
        progress: bool | None = None,
        n_jobs: int | None = None,
    ) -> SixPack:
        """The six diagrams of some pixels: of those top cells with their faces, or of the cubes on those vertices.

        subset: a label, a list of labels, or a mask of the image's shape. Beyond that the weights play no part.
        homology_coeff_field: a prime, or 0 for the rationals.

        >>> import gudhi_weighted as gw
        >>> gw.CubicalComplex(vertices=[0, 5, 1], labels=["a", "b", "a"]).sixpack("a").kernel.free(0)
        array([[ 5., inf]])
        """
        return super().sixpack(
            in_numpy_order(subset, self._weighted.filtration.grid.shape, self._was_flat),
            self._top(max_homology_dimension),
            homology_coeff_field=homology_coeff_field,
            progress=progress,
            n_jobs=n_jobs,
        )

    def representative_cycles(
        self, bar: Bar | Remnant, *, through: bool = False, progress: bool | None = None, n_jobs: int | None = None
    ) -> list[Chain]:
        """Cycles of a bar or a remnant, as `WeightedSimplexTree` gives them. `plot_cycle` draws them on the image.

        A cube is a tuple of its indices in `all_cells()`. Its faces have the signs + and − at the upper and lower end
        of its first axis, − and + along its second, and so on. Bars that tie have a cycle each.

        >>> import gudhi_weighted as gw
        >>> cubical = gw.CubicalComplex(vertices=[0, 5, 1], weights=[1, 2, 1])
        >>> cubical.representative_cycles(cubical.diagram().longest(0, "torsion"))
        [{(0,): 1, (4,): -1}]
        """
        return super().representative_cycles(bar, through=through, progress=progress, n_jobs=n_jobs)

    def persistence(
        self,
        homology_coeff_field: int | None = None,
        min_persistence: float = 0,
        *,
        progress: bool | None = None,
        n_jobs: int | None = None,
    ) -> list[tuple[int, tuple[float, float]]]:
        """GUDHI's list of (dimension, (birth, death)). A torsion bar stands once for each prime factor of its order.

        homology_coeff_field: None for free and torsion bars over the weights' ring; a prime for the weighted complex
            modulo it; 0 for the fractions, which cannot see the weights. With labels, a field gives GUDHI's own bars.
        min_persistence: keep the bars longer than this, and those that never die. A negative value adds the free bars
            of length zero, for which all cubes are listed.

        >>> import gudhi_weighted as gw
        >>> gw.CubicalComplex(vertices=[0, 5, 1], weights=[1, 2, 1]).persistence()
        [(0, (0.0, inf)), (0, (5.0, inf)), (0, (1.0, 5.0))]
        """
        self.compute_persistence(homology_coeff_field, min_persistence, progress=progress, n_jobs=n_jobs)
        return self._computed("persistence").diagram.to_gudhi()

    def compute_persistence(
        self: _Image,
        homology_coeff_field: int | None = None,
        min_persistence: float = 0,
        *,
        progress: bool | None = None,
        n_jobs: int | None = None,
    ) -> _Image:
        """`persistence` without making the list, for the methods that read its bars.

        >>> import gudhi_weighted as gw
        >>> gw.CubicalComplex(vertices=[0, 5, 1]).compute_persistence().betti_numbers()
        [1, 0]
        """
        field = as_field(homology_coeff_field, self._weighted.weights.ring)
        least = as_real(min_persistence, "min_persistence")
        self._latest = on_workers(partial(self._barcode, field, least), progress, n_jobs)
        self._asked = field, least
        return self

    def persistence_intervals_in_dimension(self, dimension: int) -> NDArray[np.float64]:
        """The computed bars of one dimension, free and torsion, as rows (birth, death), in the order of their deaths.

        >>> import gudhi_weighted as gw
        >>> gw.CubicalComplex(vertices=[0, 5, 1]).compute_persistence().persistence_intervals_in_dimension(0)
        array([[ 1.,  5.],
               [ 0., inf]])
        """
        barcode = self._computed("persistence_intervals_in_dimension")
        return PixelPairs.of(barcode, as_integer(dimension, "dimension")).intervals

    def cofaces_of_persistence_pairs(self) -> list[list[NDArray[np.intp]]]:
        """The top cells that give the computed bars their ends, as flat indices in Fortran's order.

        As in GUDHI there are two lists with an array for each dimension: the pairs of the bars that die, and the births
        of the others. Together they are in the order of `persistence_intervals_in_dimension`. Of pixels that tie, any
        may be taken.

        >>> import gudhi_weighted as gw
        >>> gw.CubicalComplex(top_dimensional_cells=[0, 5, 1]).compute_persistence().cofaces_of_persistence_pairs()
        [[array([[2, 1]])], [array([0])]]
        """
        if self._weighted.filtration.grid.on_vertices:
            raise RuntimeError("the pixels were given as vertices, so call vertices_of_persistence_pairs()")
        return pixels_of_pairs(self._computed("cofaces_of_persistence_pairs"))

    def vertices_of_persistence_pairs(self) -> list[list[NDArray[np.intp]]]:
        """As `cofaces_of_persistence_pairs`, for pixels that were given as `vertices`.

        >>> import gudhi_weighted as gw
        >>> gw.CubicalComplex(vertices=[0, 5, 1]).compute_persistence().vertices_of_persistence_pairs()
        [[array([[2, 1]])], [array([0])]]
        """
        if not self._weighted.filtration.grid.on_vertices:
            raise RuntimeError("the pixels were given as top cells, so call cofaces_of_persistence_pairs()")
        return pixels_of_pairs(self._computed("vertices_of_persistence_pairs"))

    def betti_numbers(self) -> list[int]:
        """The ranks of the whole complex, with the pixels of value ∞. Ranks count free bars only.

        >>> import gudhi_weighted as gw
        >>> gw.CubicalComplex(vertices=[0, 5, 1], weights=[1, 0, 2]).compute_persistence().betti_numbers()
        [2, 0]
        """
        return self._computed("betti_numbers").ranks(inf, inf)

    def persistent_betti_numbers(self, from_value: float, to_value: float) -> list[int]:
        """In each dimension, the number of computed free bars with birth ≤ `from_value` and death > `to_value`.

        >>> import gudhi_weighted as gw
        >>> gw.CubicalComplex(vertices=[0, 5, 1]).compute_persistence().persistent_betti_numbers(1, 2)
        [2, 0]
        """
        start = as_real(from_value, "from_value")
        end = as_real(to_value, "to_value")
        return self._computed("persistent_betti_numbers").ranks(start, end)

    def dimension(self) -> int:
        """The number of the image's axes.

        >>> import gudhi_weighted as gw
        >>> gw.CubicalComplex(vertices=[[0, 5, 1]]).dimension()
        2
        """
        return self._weighted.filtration.grid.dimension

    def num_simplices(self) -> int:
        """The number of cubes, of all dimensions and weights.

        >>> import gudhi_weighted as gw
        >>> gw.CubicalComplex(top_dimensional_cells=[0, 5, 1]).num_simplices()
        7
        """
        return prod(self._weighted.filtration.grid.doubled_shape)

    def all_cells(self) -> NDArray[np.float64]:
        """A copy of every cube's value. An index is odd along the cube's own axes, and a chain's cubes are these.

        >>> import gudhi_weighted as gw
        >>> gw.CubicalComplex(top_dimensional_cells=[0, 5, 1]).all_cells()
        array([0., 0., 0., 5., 1., 1., 1.])
        """
        filtration = self._weighted.filtration
        return filtration.grid.as_all_cells(values_of_cubes(filtration.grid, filtration.pixels))

    def top_dimensional_cells(self) -> NDArray[np.float64]:
        """A copy of the values of the cubes of the top dimension.

        >>> import gudhi_weighted as gw
        >>> gw.CubicalComplex(vertices=[0, 5, 1]).top_dimensional_cells()
        array([5., 5.])
        """
        return self.all_cells()[(slice(1, None, 2),) * self.dimension()]

    def vertices(self) -> NDArray[np.float64]:
        """A copy of the values of the vertices.

        >>> import gudhi_weighted as gw
        >>> gw.CubicalComplex(top_dimensional_cells=[0, 5, 1]).vertices()
        array([0., 0., 1., 1.])
        """
        return self.all_cells()[(slice(0, None, 2),) * self.dimension()]

    def _weigh(self, image: Image, weights: Any, labels: Any, weighting: str, ring: Any) -> None:
        self._weighted = WeightedFiltration(image.filtration, *image.weighed(weights, labels, weighting, ring))
        self._was_flat = image.was_flat

    def _top(self, max_homology_dimension: int | None) -> int:
        return self.dimension() + 1 if max_homology_dimension is None else max_homology_dimension

    def _barcode(self, field: int | None, least: float, workers: Workers) -> Barcode:
        stand_ins = self._weighted.with_bars_longer_than(least).stand_ins
        dimensions = range(self.dimension() + 1)
        (homology,) = stand_ins.in_turn(stand_ins.levels_for(field), dimensions.stop, workers)
        return replace(homology.barcode(field, dimensions, workers), min_persistence=least)

    def _computed(self, method: str) -> Barcode:
        if self._asked is None:
            raise RuntimeError(f"compute_persistence() must be called before {method}()")
        if self._latest is None:
            self._latest = on_workers(partial(self._barcode, *self._asked), progress=None, n_jobs=None)
        return self._latest


@with_own_methods
class CubicalComplex(ImageBuilder):
    """GUDHI's cubical complex of an image with any number of axes, with a weight or a label on each pixel.

    top_dimensional_cells: the pixels as the largest cubes. A face has the least value of those that it touches, and
        the gcd of their weights.
    vertices: or else the pixels as the vertices. A cube has the greatest value of its corners, and the lcm of their
        weights; with `weighting="product"` their product.
    dimensions: the shape, if the pixels are a flat list in Fortran's order.
    perseus_file: or else a file with the top cells.
    weights, labels: an array shaped as the pixels are. Give the special pixels a prime, as `np.where(mask, 2, 1)` does.
        A pixel of weight 0 is left out, and so is one that is masked in a `np.ma` image. Each label gets a prime.
    ring: a SymPy domain for the weights. The default is the integers.

    Low values enter first. For superlevel sets give `-image.astype(float)`, and negate the bars.

    In the top dimension but one no torsion bar ends, so read `remnants` there: they say which holes hold a special
    pixel. Here only the hole that is filled at 7 does:

    >>> image = [[0, 0, 0, 0, 0], [0, 7, 0, 9, 0], [0, 0, 0, 0, 0]]
    >>> cubical = CubicalComplex(top_dimensional_cells=image, weights=np.where(np.equal(image, 7), 2, 1))
    >>> cubical.diagram().free(1)
    array([[0., 9.],
           [0., 7.]])
    >>> cubical.remnants(1, through=True).marked()
    array([[0., 7.]])
    """

    def __init__(
        self,
        *,
        top_dimensional_cells: ArrayLike | None = None,
        vertices: ArrayLike | None = None,
        dimensions: Any = None,
        perseus_file: PathLike = "",
        weights: Any = None,
        labels: Any = None,
        weighting: str = "lcm",
        ring: Any = None,
    ) -> None:
        image = Image.of(top_dimensional_cells, vertices, dimensions, perseus_file)
        self._weigh(image, weights, labels, weighting, ring)


@with_own_methods
class PeriodicCubicalComplex(ImageBuilder):
    """A `CubicalComplex` that wraps round the axes at which `periodic_dimensions` is True.

    >>> circle = PeriodicCubicalComplex(vertices=[0, 5, 1], periodic_dimensions=[True], weights=[1, 2, 1])
    >>> circle.persistence()
    [(1, (5.0, inf)), (0, (0.0, inf))]
    """

    def __init__(
        self,
        dimensions: Any = None,
        top_dimensional_cells: ArrayLike | None = None,
        vertices: ArrayLike | None = None,
        periodic_dimensions: Any = None,
        perseus_file: PathLike = "",
        *,
        weights: Any = None,
        labels: Any = None,
        weighting: str = "lcm",
        ring: Any = None,
    ) -> None:
        image = Image.of(
            top_dimensional_cells, vertices, dimensions, perseus_file, periodic_dimensions, may_be_periodic=True
        )
        self._weigh(image, weights, labels, weighting, ring)
