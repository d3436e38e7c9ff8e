"""What `find_regions` was given, once it is checked, and the rows of its two tables."""

from math import isnan, nan
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..engine.cells import by_level
from ..pickling import recorded
from .region import Region


def places_by_owner(owners: NDArray[np.int32], count: int) -> list[NDArray[np.int32]]:
    """For each of so many owners, where it stands, in increasing order."""
    return np.split(by_level(owners), np.cumsum(np.bincount(owners, minlength=count)))[:-1]


@recorded("Inputs", "points labels codes samples sample_codes")
class Inputs(NamedTuple):
    points: NDArray[np.float64]  # with the two or three coordinates that count
    labels: tuple[Any, ...]  # in the order of their primes
    codes: NDArray[np.int32]  # each point's place in `labels`, or one beyond for a point without a label
    samples: tuple[Any, ...]  # (None,) without samples
    sample_codes: NDArray[np.int32]

    @property
    def has_samples(self) -> bool:
        return self.samples != (None,)

    def rows_by_sample(self) -> list[NDArray[np.int32]]:
        return places_by_owner(self.sample_codes, len(self.samples))

    def counts(self, rows: NDArray[Any]) -> NDArray[np.intp]:
        """How many of these points have each label."""
        return np.bincount(self.codes[rows], minlength=len(self.labels) + 1)[:-1]

    def region_row(self, number: int, region: Region) -> dict[str, Any]:
        code = self.labels.index(region.label)
        count = len(region.points)
        on_rim = self.counts(region.rim)
        on_rim[code] = 0
        return {
            "region": number,
            "sample": region.sample,
            "label": region.label,
            "birth": region.bar.birth,
            "death": region.bar.death,
            "pvalue": region.pvalue,
            "parent": region.parent,
            "count": count,
            "purity": int(self.counts(region.points)[code]) / count if count else nan,
            "size": region.size,
            **dict(zip(self.centre_columns, region.centre, strict=True)),
            "around": self.labels[on_rim.argmax()] if on_rim.any() else None,
        }

    @property
    def centre_columns(self) -> list[str]:
        return [f"centre_{axis}" for axis in "xyz"[: self.points.shape[1]]]

    @property
    def region_columns(self) -> list[str]:
        leading = ["region", "sample", "label", "birth", "death", "pvalue", "parent", "count", "purity", "size"]
        return [*leading, *self.centre_columns, "around"]


@recorded("LabelRow", "sample label count share longest enrichment pvalue qvalue regions inside note")
class LabelRow(NamedTuple):
    """One label in one sample."""

    sample: Any
    label: Any
    count: int  # type: ignore[assignment]
    share: float
    longest: float
    enrichment: float
    pvalue: float
    qvalue: float
    regions: int
    inside: float
    note: str  # why it was not tested, or what limits its test, or ""

    @property
    def is_tested(self) -> bool:
        return not isnan(self.pvalue)
