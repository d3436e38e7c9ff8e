"""`locate`, and the checks on its arguments."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from ..algebra.ring import Element
from ..arguments import as_dimension, as_points, as_real, first_true
from ..diagrams.display import list_labels, prime_of
from ..errors import brief, type_name
from ..filtrations.inputs import as_weighted_complex
from ..filtrations.interface import Space
from ..filtrations.weighted_complex import Wanted, WeightedComplex
from ..phrases import Phrase
from ..runtime.compiler import Floats, Int32
from ..runtime.progress import on_workers
from ..runtime.workers import Workers
from ..weights.point_weights import PointWeights
from .finding import Options, find_locations
from .result import Locations


def locate(
    complex: Any,
    dimension: int = 1,
    *,
    bars: str = "free",
    label: Any = None,
    min_persistence: float = 0.0,
    slack: float = 0.0,
    values: Any = None,
    points: Any = None,
    progress: bool | None = None,
    n_jobs: int | None = None,
) -> Locations:
    """Find a short cycle for every bar of one dimension, and the points and labels that each bar needs.

    complex: a weighted tree, a builder, an image, or a plain GUDHI tree. Without labels, the primes of the weights
        stand for them.
    bars: "free" for the bars of GUDHI's diagram, or "torsion" for the holes that `label` fills among the other points.
    min_persistence: keep the bars longer than this, and those that never die.
    slack: let a cycle use the cells that enter up to this much after its birth. In a glass, a ring may then use every
        bond, and not only those that are shorter than its own longest.
    values: a real number for each point or pixel. A bar's `value_to_form` is the least t at which it can do without
        the points above t, and likewise its `value_to_fill`.
    points: coordinates for the centres of the cycles, if the complex has none.

    >>> import gudhi_weighted as gw
    >>> square = gw.RipsComplex(points=[[0, 0], [3, 0], [3, 4], [0, 4]], labels=list("CCCO"))
    >>> locate(square)
    1 bar in dimension 1, in edge lengths
    bar     n_points  composition  labels_to_form  labels_to_fill  x    y
    [4, 5)  4         C3 O1        C, O            C, O            1.5  2
    """
    source = as_weighted_complex(complex)
    if source is None:
        raise TypeError(
            "locate takes a GUDHI tree, or a tree, builder or image of this package, such as gw.AlphaComplex(points) "
            f"or gw.CubicalComplex(vertices=image); not {type(complex).__module__}.{type_name(complex)}"
        )
    k = as_dimension(dimension)
    least, slack = _at_least_zero(min_persistence, "min_persistence"), _at_least_zero(slack, "slack")
    if k > max(source.highest_dimension(), 1):
        highest = max(int(source.highest_dimension()), 0)
        raise ValueError(f"this complex has no bars in dimension {k}; the highest that can have any is {highest}")
    run = partial(on_workers, progress=progress, n_jobs=n_jobs)

    def work(workers: Workers) -> Locations:
        weights = source.point_weights(workers)
        primes = _primes_by_label(source, weights)
        prime = _chosen_prime(bars, label, primes, bool(source.label_primes))
        if prime is not None and (slack or values is not None):
            raise ValueError("slack and values are for the needs of free bars; a torsion bar has the points inside it")
        distinct, ranks = (None, None) if values is None else _ranked(source, values, weights)
        options = Options(Wanted(k, prime, slack, ranks), primes, least, distinct, _space(source, points), run)
        return Locations(*find_locations(source, options, workers))

    return on_workers(work, progress, n_jobs)


def _at_least_zero(value: Any, name: str) -> float:
    number = as_real(value, name)
    if number < 0:
        raise ValueError(Phrase("{" + name + "} must be at least 0, not {}", brief(number)))
    return number


def _primes_by_label(source: WeightedComplex, weights: PointWeights) -> dict[Any, Element]:
    source.ring.require_principal()
    return source.label_primes or {source.ring.export(prime.element): prime.element for prime in weights.primes}


def _chosen_prime(bars: str, label: Any, primes: Mapping[Any, Element], has_labels: bool) -> Element | None:
    if not isinstance(bars, str) or bars not in ("free", "torsion"):
        raise ValueError(f"bars must be 'free' or 'torsion', not {bars!r}")
    if bars == "free":
        if label is not None:
            raise ValueError(
                "label is for bars='torsion'; for the free bars that need it, call needing() on the result"
            )
        return None
    if label is not None:
        return prime_of(label, primes)
    if len(primes) == 1:
        return next(iter(primes.values()))
    if not primes:
        raise ValueError("there are no labels and no weights, and so no torsion bars to locate; give labels=")
    raise ValueError(
        f"bars='torsion' needs a label; the {'labels' if has_labels else 'primes'} are {list_labels(primes)}"
    )


def _ranked(source: WeightedComplex, values: Any, weights: PointWeights) -> tuple[Floats, Int32]:
    """The distinct values, and the place of each point's. One that is left out of the complex may have none."""
    column = source.by_point(values, "values")
    if column.ndim != 1:
        raise ValueError(f"values has {column[0].size} numbers for each point; give one")
    if bad := first_true(np.isnan(column) & weights.where(bool)):
        raise ValueError(f"the value of point {weights.rows[bad]} is missing (NaN); fill it in, or drop the point")
    distinct, ranks = np.unique(column, return_inverse=True)
    return distinct, ranks.astype(np.int32)


def _space(source: WeightedComplex, points: Any) -> Space | None:
    """None if there are no coordinates for a table."""
    if points is None:
        space = source.space
        return space if space is not None and space.coordinates.shape[1] <= 3 else None
    coordinates = as_points(source.by_point(points, "points"))
    if coordinates.shape[1] > 3:
        raise ValueError(f"the points have {coordinates.shape[1]} coordinates; project them to at most 3")
    return Space(coordinates)
