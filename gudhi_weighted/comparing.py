"""`compare`: from whatever users hold to two diagrams and their differences."""

from typing import Any

import gudhi
import numpy as np

from .algebra.domains import ring_of
from .arguments import as_integer, as_real
from .complexes.tree import WeightedSimplexTree
from .diagrams.comparison import Comparison, compare_part, parts_to_compare
from .diagrams.diagram import WeightedDiagram, diagram_of
from .diagrams.display import Labels, label_of
from .diagrams.table import FREE, TYPES, BarTable
from .progress import working


def compare(
    first: Any,
    second: Any = None,
    *,
    names: tuple[str, str] | None = None,
    labels: Labels = None,
    min_persistence: float | None = None,
    persistence_dim_max: bool = False,
    progress: bool | None = None,
    n_jobs: int | None = None,
) -> Comparison:
    """Compare two diagrams, or one weighted tree with its unweighted self.

    Each side is a weighted tree, a weighted diagram, a GUDHI tree (all weights 1) or a GUDHI list (all bars free).
    For each dimension the free bars are compared, and so are the torsion bars at each prime.

    `names` names the sides, and `labels={label: prime}` the primes. `min_persistence` leaves out short bars, which
    makes the distances between large diagrams much faster. `persistence_dim_max` applies to trees.

    >>> from gudhi_weighted.examples import filtration_l
    >>> compare(filtration_l(), labels={"special": 2})
    weighted : unweighted
    dimension  part                    bars   infinite  bottleneck  Wasserstein  longest only in weighted  ...
    0          free                    4 : 4  1 : 1     0           0
    1          free                    1 : 1  0 : 0     0           0
    1          torsion at 2 (special)  1 : 0  1 : 0     0           0            [3, inf)
    Distances are between the finite bars. ...
    """
    label_of(None, labels)
    if names is None:
        names = ("weighted", "unweighted") if second is None else ("first", "second")
    if np.shape(names) != (2,):
        raise ValueError(f"names must be a pair, such as ('before', 'after'); not {names!r}")
    if second is None:
        if not isinstance(first, WeightedSimplexTree):
            raise TypeError(
                "only a WeightedSimplexTree can be compared with its unweighted self; give a second diagram"
            )
        second = first._with(first._state.unweighted())
    sides = [_as_side(first), _as_side(second)]
    # A tree's top dimension is left out only if the other side has nothing there: its bars must not seem absent.
    top = max(
        side.dimension() - (not persistence_dim_max)
        if isinstance(side, WeightedSimplexTree)
        else max(side._dimensions(), default=-1)
        for side in sides
    )
    a, b = (
        side.diagram(None, 0, side.dimension() <= top, progress=progress, n_jobs=n_jobs)
        if isinstance(side, WeightedSimplexTree)
        else side
        for side in sides
    )
    if min_persistence is not None:
        a, b = (side._longer_than(as_real(min_persistence, "min_persistence")) for side in (a, b))
    with working(progress, n_jobs) as workers:
        rows = workers.map(lambda part: compare_part(a, b, *part), parts_to_compare(a, b), simplices=0)
    return Comparison(
        a,
        b,
        (str(names[0]), str(names[1])),
        tuple(row for row in rows if any(row.bars)),
        None if labels is None else dict(labels),
    )


def _as_side(side: Any) -> WeightedSimplexTree | WeightedDiagram:
    if isinstance(side, gudhi.SimplexTree):
        return WeightedSimplexTree(side)
    if isinstance(side, WeightedSimplexTree | WeightedDiagram):
        return side
    try:
        rows = [
            (as_integer(k, "a dimension", 0), as_real(birth, "a birth"), as_real(death, "a death"), FREE, 1)
            for k, (birth, death) in side
        ]
    except (TypeError, ValueError) as error:
        raise TypeError(
            f"compare takes trees, weighted diagrams, and lists of (dimension, (birth, death)): {error}"
        ) from None
    for _, birth, death, *_ in rows:
        if death < birth:
            raise ValueError(f"the bar ({birth}, {death}) dies before it is born")
    table = BarTable(*(np.array([row[i] for row in rows], dtype) for i, dtype in enumerate(TYPES)))
    return diagram_of(table, [], ring_of(None), over_fractions=True)
