"""The six-pack of a cloud, from the stand-in for the levels 0 on the subset and 1 elsewhere."""

from typing import Any

import numpy as np

from ..complexes.subsets import ByLabel, as_subset, described
from ..diagrams.sixpack import SixPack, sixpack_of
from ..engine.cells import Mask, NamedCells
from ..engine.simplices import Simplices
from ..homology.primewise import StandIns
from ..homology.sixpack import Question, six_tables
from ..runtime.workers import Workers
from .alpha import AlphaCloud
from .cloud import Cloud
from .duplicates import first_copies
from .rips import RipsCloud


def cloud_sixpack(cloud: Cloud, subset: Any, question: Question, workers: Workers) -> SixPack:
    given = as_subset(subset, cloud.labels, cloud.count)
    chosen = cloud.weights.where(given.holds) if isinstance(given, ByLabel) else given
    if len(chosen) != cloud.count:
        raise ValueError(f"the mask has {len(chosen)} entries for {cloud.count} points; give True or False for each")

    stand_ins = cloud.stand_ins
    with_copies = _with_copies(cloud, chosen)
    cells = _stand_in(stand_ins, with_copies, question.top, workers)
    tables = six_tables(cells, with_copies[cells.points], question, workers)
    beyond_rounding = {name: table.take(~stand_ins.is_rounding(table)) for name, table in tables.items()}
    template = question.without_bars(cloud.threshold, highest=cloud.count - 1)
    return sixpack_of(beyond_rounding, template, described(given, chosen))


def _with_copies(cloud: Cloud, chosen: Mask) -> Mask:
    """Where the complex keeps an arbitrary copy of a repeated point, that is in the subset if any of them is."""
    if isinstance(cloud, AlphaCloud):
        first = cloud.first
    elif isinstance(cloud, RipsCloud) and cloud.sparse is not None:
        first = first_copies(cloud.metric.data)
    else:
        return chosen
    return np.isin(first, first[chosen])


def _stand_in(stand_ins: StandIns, chosen: Mask, top: int, workers: Workers) -> NamedCells:
    """It has the homology of the full complex up to dimension `top`, and so has its part on the chosen points."""
    if not len(chosen):
        return Simplices.empty()
    levels = np.logical_not(chosen).astype(np.int32)
    levels -= levels.min()  # of an empty subset there is nothing to keep
    return stand_ins.plan([levels], min(top, len(chosen)) + 1, workers).cells(levels)
