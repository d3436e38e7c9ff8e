"""How every front asks a cloud: on threads, with a progress bar, and open to Ctrl-C."""

from collections.abc import Callable
from typing import TypeVar

from ..arguments import as_integer, as_real
from ..clouds.cloud import Cloud
from ..diagrams.diagram import WeightedDiagram, diagram_of
from ..homology.persistent import as_field
from ..runtime.progress import working
from ..runtime.workers import Workers

_Result = TypeVar("_Result")


def answer(work: Callable[[Workers], _Result], progress: bool | None, n_jobs: int | None) -> _Result:
    with working(progress, n_jobs) as workers:
        return workers.call(lambda: work(workers))


def cloud_diagram(
    cloud: Cloud,
    max_homology_dimension: int,
    *,
    homology_coeff_field: int | None = None,
    min_persistence: float = 0,
    progress: bool | None = None,
    n_jobs: int | None = None,
) -> WeightedDiagram:
    """The arguments are those of a builder's `diagram`, and are checked here."""
    top = as_integer(max_homology_dimension, "max_homology_dimension", 0)
    field = as_field(homology_coeff_field, cloud.rule.ring)
    least = as_real(min_persistence, "min_persistence")
    contents = answer(lambda workers: cloud.bars(top, field, least, workers), progress, n_jobs)
    return diagram_of(contents)
