"""What `find_regions` returns."""

from dataclasses import dataclass, field
from functools import cached_property, partial
from math import isnan
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ..arguments import as_real
from ..diagrams.display import Summarised, Summary, prime_of
from ..phrases import Phrase
from ..pickling import recorded
from ..runtime.progress import on_workers
from ..values import WithArrays
from .cohort import Cohort, summary_of
from .inputs import Inputs, LabelRow
from .layout import SampleLayout
from .pictures import plot_map, plot_samples
from .region import Region
from .territory import Territory, layouts_of, territory_of

if TYPE_CHECKING:
    from ..plots.canvas import Axes


@recorded("Regions", "regions weights _inputs _rows _alpha _shuffles _stratified _n_neighbors _gap")
@dataclass(frozen=True, eq=False, repr=False)
class Regions(WithArrays, Summarised):
    """The `regions` of each label in each sample, by sample, then label, then length. A region's number is its place.

    `weights` has the vertex weights that were used. On one sample's points, `CechComplex` with them and the lcm
    weighting has the regions' bars.

    >>> from gudhi_weighted.examples import found_nest
    >>> found_nest()
    1 region, from 99 shuffles
    label   points  regions  inside  longest bar  enrichment  p     q
    nest    ...
    """

    regions: tuple[Region, ...]
    weights: NDArray[Any]
    _inputs: Inputs
    _rows: tuple[LabelRow, ...]
    _alpha: float
    _shuffles: int
    _stratified: bool
    # Releases up to 0.3.0 kept neither.
    _n_neighbors: int | None = field(default=None, compare=False)
    _gap: float | None = field(default=None, compare=False)

    @property
    def labels(self) -> dict[Any, int]:
        """The prime of each label, which is the same in all samples.

        >>> from gudhi_weighted.examples import found_nest
        >>> found_nest().labels
        {'nest': 2, 'stroma': 3}
        """
        return cohort_of(self).primes

    def to_pandas(self) -> Any:
        """A row for each region. `purity` is the label's share of its `count` points, and `around` is the commonest
        other label on its rim.

        >>> from gudhi_weighted.examples import found_nest
        >>> found_nest().to_pandas()[["region", "label", "pvalue", "around"]]
           region label  pvalue  around
        0       0  nest    0.01  stroma
        """
        import pandas

        rows = cohort_of(self).region_rows()
        frame = pandas.DataFrame(rows, columns=self._inputs.region_columns)
        frame["parent"] = pandas.array([row["parent"] for row in rows], "Int64")
        frame["around"] = pandas.Series([row["around"] for row in rows], dtype=object)  # a label stays as it is
        return frame

    def by_label(self) -> Any:
        """A row for each sample and tested label, with the p of its `longest` bar, and its q within the sample.

        `enrichment` is that bar's length over the mean of the shuffles' longest. `inside` is the share of the label's
        points that lie in its regions. Where nothing can be said there is NaN, and `note` gives the reason.

        >>> from gudhi_weighted.examples import found_nest
        >>> found_nest().by_label()[["label", "qvalue", "regions"]].head(1)
          label  qvalue  regions
        0  nest    0.01        1
        """
        import pandas

        return pandas.DataFrame(list(self._rows), columns=LabelRow._fields)

    def membership(self, label: Any) -> NDArray[np.intp]:
        """For each point, the number of the outermost region of this label whose `points` it is among, or −1.

        >>> from gudhi_weighted.examples import found_nest
        >>> np.unique(found_nest().membership("nest"))
        array([-1,  0])
        """
        prime_of(label, self.labels)
        cohort_of(self).check_tested(label)
        numbers = np.full(len(self.weights), -1, np.intp)
        for number, region in enumerate(self.regions):
            if region.label == label and region.parent is None:
                numbers[region.points] = number
        return numbers

    def territory(self, label: Any, *, share: float | None = None) -> Territory:
        """Where a label lies. Its regions say where it is over-represented, and so shrink as the label grows common.

        A point's density is the label's share of its neighbourhood, averaged once more. The territory is the pieces
        above a threshold that hold a region, and that threshold lies midway between the densities inside and outside.

        share: the threshold itself, the same in all samples. Then all pieces count, also without a region.

        >>> from gudhi_weighted.examples import found_nest
        >>> found_nest().territory("stroma", share=0.5).to_pandas()[["piece", "centre_x"]].round(1)
           piece  centre_x
        0      0       0.5
        """
        prime_of(label, self.labels)
        in_regions = np.zeros(len(self.weights), bool)
        if share is None:
            in_regions = self.membership(label) >= 0
        elif not 0 <= (share := as_real(share, "share")) < 1:
            raise ValueError(Phrase("{share} must be at least 0 and below 1, not {}", share))
        return territory_of(self._inputs, self._layouts, label, in_regions, share)

    @cached_property
    def _layouts(self) -> list[SampleLayout | None]:
        if self._n_neighbors is None:
            raise ValueError("these regions are from a release that kept no n_neighbors; call find_regions again")
        return on_workers(partial(layouts_of, self._inputs, self._n_neighbors, self._gap), progress=None, n_jobs=None)

    def plot(self, axes: "Axes | None" = None, *, label: Any = None, sample: Any = None) -> "Axes":
        """The map: each outermost region, filled in its label's colour, over grey points. Smaller ones lie on top.

        label: one label, or a list of them, whose regions alone are drawn. In the plane, one label has its points too.
        sample: which sample, if there are several.

        Points in space are projected along z, or along an axis in which the sample is much thinner.

        >>> from gudhi_weighted.examples import found_nest
        >>> [text.get_text() for text in found_nest().plot().get_legend().get_texts()]
        ['nest']
        """
        return plot_map(cohort_of(self), axes, label, sample)

    def plot_samples(
        self, groups: Any = None, axes: "Axes | None" = None, *, value: str = "inside", label: Any = None
    ) -> "Axes":
        """A column of `by_label()`, with a row of dots for each label and a dot for each sample. NaN is left out.

        groups: `{sample: group}` or such a pandas Series, with every sample in it. Each group gets a row of its own.
        value: the column's name.
        label: one label, or a list of them. By default, all that were tested.

        A stroke marks each row's median. Nothing is tested between the groups.

        >>> from gudhi_weighted.examples import found_nest
        >>> found_nest().plot_samples(value="enrichment").get_yticklabels()[0].get_text()
        'nest (n = 1)'
        """
        return plot_samples(cohort_of(self), groups, axes, value, label)

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """In the plane, a GeoJSON feature collection. A feature's properties are its row of `to_pandas`.

        >>> from gudhi_weighted.examples import found_nest
        >>> found_nest().__geo_interface__["features"][0]["properties"]["label"]
        'nest'
        """
        if self._inputs.points.shape[1] != 2:
            raise AttributeError("regions in space have no polygons; GeoJSON is for points in the plane")
        features = []
        for region, row in zip(self.regions, cohort_of(self).region_rows(), strict=True):
            properties = row | {"purity": None if isnan(row["purity"]) else row["purity"]}  # JSON has no NaN
            features.append({"type": "Feature", "geometry": region.__geo_interface__, "properties": properties})
        return {"type": "FeatureCollection", "features": features}

    def _summary(self) -> Summary:
        return summary_of(self._inputs, self._rows, self._alpha, self._shuffles, self._stratified)

    def __hash__(self) -> int:
        return hash(self.regions)


def cohort_of(found: Regions) -> Cohort:
    return Cohort(found._inputs, found.regions, found._rows)
