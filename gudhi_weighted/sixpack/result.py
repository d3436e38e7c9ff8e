"""The six diagrams of a subset among all points."""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..diagrams.contents import Contents
from ..diagrams.diagram import WeightedDiagram, contents_of, diagram_of
from ..diagrams.display import Summarised, Summary
from ..diagrams.parts import bars_to_draw
from ..diagrams.summary import bar_text, notes_on
from ..diagrams.table import BarTable
from ..errors import counted, listed
from ..pickling import recorded
from ..plots.sixpack import MEANINGS, draw_sixpack
from ..plots.window import Limits

NAMES = ("domain", "codomain", "kernel", "image", "cokernel", "relative")
_WITH_ELDEST = ("domain", "codomain", "image")  # in the others the subset takes up the component that never ends
_LABELS_SHOWN = 6


class Subset(NamedTuple):
    """What a summary says of the subset."""

    size: int
    among: int
    labels: tuple[str, ...]  # if it was given by labels

    def __str__(self) -> str:
        text = f"{self.size:,} of {counted(self.among, 'point')}"
        if self.labels:
            text += f" ({listed(list(self.labels), _LABELS_SHOWN)})"
        return text


@recorded("SixPack", "domain codomain kernel image cokernel relative _subset")
@dataclass(frozen=True, repr=False)
class SixPack(Summarised):
    """Six diagrams of how the subcomplex L on some points lies in the whole complex K, as `sixpack` returns them.

    Each is a `WeightedDiagram` of free bars, in the dimension of its own group.

    domain: the homology of L.
    codomain: the homology of K.
    kernel: the classes of L that are zero in K.
    image: the classes of K that L has too.
    cokernel: the classes of K, up to those that L has.
    relative: the homology of K with L shrunk to a point.

    >>> import gudhi_weighted as gw
    >>> line = gw.RipsComplex(points=[[0], [1], [2]], labels=["rim", "core", "rim"])
    >>> line.sixpack("rim").kernel.free(0)
    array([[1., 2.]])
    """

    domain: WeightedDiagram
    codomain: WeightedDiagram
    kernel: WeightedDiagram
    image: WeightedDiagram
    cokernel: WeightedDiagram
    relative: WeightedDiagram
    _subset: str = field(compare=False)  # in words

    def to_pandas(self) -> Any:
        """A DataFrame with a row for each bar. Under a threshold, `cut_off` marks those that were still alive there.

        >>> import gudhi_weighted as gw
        >>> line = gw.RipsComplex(points=[[0], [1], [2]], labels=["rim", "core", "rim"])
        >>> line.sixpack("rim").to_pandas().query("diagram == 'kernel'")
          diagram  dimension  birth  death  length
        5  kernel          0    1.0    2.0     1.0
        """
        import pandas

        frames = [diagram.to_pandas().drop(columns=["kind", "order"]) for diagram in self._diagrams.values()]
        names = np.repeat(NAMES, [len(frame) for frame in frames])
        table = pandas.concat([frame for frame in frames if len(frame)] or frames[:1], ignore_index=True)
        table.insert(0, "diagram", names)
        return table

    def plot(self, axes: Any = None, *, dimension: int | None = None, limits: Limits = None) -> NDArray[Any]:
        """Draw the six diagrams on one scale. Colour is dimension. Returns the axes, in two rows of three.

        Above are the kernel, the relative diagram and the cokernel, and below the domain, the image and the codomain.
        `axes` may be any six, which are taken in that order. `limits=(low, high)` is the range of values to show.
        By default it leaves out a few far values, which are drawn at the edge and counted.

        >>> import gudhi_weighted as gw
        >>> line = gw.RipsComplex(points=[[0], [1], [2]], labels=["rim", "core", "rim"])
        >>> line.sixpack("rim").plot().shape
        (2, 3)
        """
        contents_of(self.codomain).require_computed(dimension)
        bars = {name: bars_to_draw(contents_of(diagram), dimension) for name, diagram in self._diagrams.items()}
        return draw_sixpack(bars, f"The subset is {self._subset}", axes, limits)

    @property
    def _diagrams(self) -> dict[str, WeightedDiagram]:
        return {name: getattr(self, name) for name in NAMES}

    def _summary(self) -> Summary:
        all_contents = {name: contents_of(diagram) for name, diagram in self._diagrams.items()}
        dimensions = sorted({k for contents in all_contents.values() for k in contents.dimensions})
        header = ["diagram", "meaning"]
        for k in dimensions:
            header += [f"bars in H{k}", f"longest in H{k}"]
        rows = []
        for name, contents in all_contents.items():
            row: list[Any] = [name, MEANINGS[name]]
            for k in dimensions:
                table = contents.select(k)
                row += [table.copies.sum(), bar_text(contents, contents.longest_among(table))]
            rows.append(row)
        title = f"Six-pack over {self.codomain.ring} of {self._subset}"
        return Summary(title, header, rows, notes_on(list(all_contents.values())))


def sixpack_of(tables: list[BarTable], template: Contents, subset: Subset) -> SixPack:
    """From the bars of each diagram in the order of NAMES. `template` has what else a diagram holds."""
    diagrams = {}
    for name, table in zip(NAMES, tables, strict=True):
        has_eldest = name in _WITH_ELDEST or not subset.size
        diagrams[name] = diagram_of(replace(template, unsorted=table, has_eldest=has_eldest, of_sixpack=name))
    return SixPack(**diagrams, _subset=str(subset))
