"""The diameter of the smallest ball round each simplex."""

import numpy as np
from numpy.typing import NDArray

from ..engine.cells import Cells
from .metric import Metric

_BATCH = 2**22  # numbers
_ROUNDING = 1e-12


def enclosing_diameters(rips: Cells, metric: Metric) -> list[NDArray[np.float64]]:
    """The ball is that of a face, or else the circumscribed one. Taking the maximum keeps the values monotone."""
    values = rips.values[:2]
    for k in range(2, rips.dimension + 1):
        value = values[k - 1][rips.faces[k]].max(axis=1)
        ambient = metric.data.shape[1]
        step = max(1, _BATCH // ((k + 1) ** 2 * (1 if metric.is_matrix else ambient)))
        for start in range(0, len(value) if k <= ambient else 0, step):
            simplices = np.arange(start, min(start + step, len(value)))
            own = _lower_bounds(metric.squared_distances(rips.labels[rips.vertices(k, simplices)]))
            # A right-angled triangle must enter exactly with its hypotenuse.
            value[simplices] = np.where(own > value[simplices] * (1 + _ROUNDING), own, value[simplices])
        values.append(value)
    return values


def _lower_bounds(squares: NDArray[np.float64]) -> NDArray[np.float64]:
    """A bound on each diameter, which is attained if the circumcentre lies inside the simplex.

    For any barycentric coordinates λ ≥ 0, the squared radius is at least λᵀDλ / 2, where D holds the squared distances.
    So a circumcentre that is poorly determined, as on collinear or duplicate points, cannot give too large a value.
    """
    scale = np.exp2(np.frexp(squares.max(axis=(1, 2)))[1].astype(float))
    squares = squares / scale[:, None, None]
    to_first = squares[:, 1:, :1]
    gram = to_first + squares[:, :1, 1:] - squares[:, 1:, 1:]
    others = np.linalg.solve(gram + 1e-13 * np.eye(gram.shape[1]), to_first)[:, :, 0]
    centre = np.maximum(np.column_stack([1 - others.sum(axis=1), others]), 0)
    centre /= centre.sum(axis=1, keepdims=True)
    return np.asarray(np.sqrt(2 * scale * np.einsum("ni,nij,nj->n", centre, squares, centre)))
