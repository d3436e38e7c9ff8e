"""From the verdicts on the samples to the regions, weights and rows of the whole cohort."""

from math import nan
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .inputs import Inputs, LabelRow
from .region import Region
from .summary import ABSENT
from .trial import Found, Settings, Verdict


def gathered(
    inputs: Inputs, settings: Settings, verdicts: list[Verdict]
) -> tuple[tuple[Region, ...], NDArray[Any], tuple[LabelRow, ...]]:
    """There is a verdict for each sample. It numbers points and regions within that sample."""
    regions: list[Region] = []
    label_rows = []
    weights = np.ones(len(inputs.points), object)  # a product of many primes may not fit 64 bits
    for sample, rows, verdict in zip(inputs.samples, inputs.rows_by_sample(), verdicts, strict=True):
        earlier = len(regions)
        rows_as_indices = rows.astype(np.intp)
        for found in verdict.regions:
            regions.append(_region(inputs, sample, rows_as_indices, found, earlier))
        for code, special in verdict.special.items():
            weights[rows[special]] *= settings.primes[code]
        codes = inputs.codes[rows]
        for code in np.flatnonzero(settings.chosen).tolist():
            label_rows.append(_label_row(sample, inputs.labels[code], codes == code, code, verdict))
    if weights.max() < 2**63:
        weights = weights.astype(np.int64)
    return tuple(regions), weights, tuple(label_rows)


def _region(inputs: Inputs, sample: Any, rows: NDArray[np.intp], found: Found, earlier: int) -> Region:
    """`rows` are those of the sample's points, and `earlier` counts the regions of the samples before it."""
    return Region(
        label=inputs.labels[found.code],
        sample=sample,
        bar=found.bar,
        pvalue=found.pvalue,
        points=rows[found.points],
        rim=rows[found.rim],
        size=found.size,
        centre=tuple(found.centre.tolist()),
        parent=None if found.parent is None else earlier + found.parent,
        _outline=tuple(found.outline),
    )


def _label_row(sample: Any, label: Any, has_label: NDArray[np.bool_], code: int, verdict: Verdict) -> LabelRow:
    count = int(has_label.sum())
    note = verdict.note if count else ABSENT
    own = [found for found in verdict.regions if found.code == code]
    outermost = [found for found in own if found.parent is None]
    inside = sum(int(has_label[found.points].sum()) for found in outermost)
    return LabelRow(
        sample=sample,
        label=label,
        count=count,
        share=count / len(has_label),
        longest=float(verdict.longest[code]),
        enrichment=float(verdict.enrichment[code]),
        pvalue=float(verdict.pvalues[code]),
        qvalue=float(verdict.qvalues[code]),
        regions=len(own),
        inside=nan if note else inside / count,
        note=note,
    )
