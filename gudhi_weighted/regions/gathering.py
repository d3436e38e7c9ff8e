"""From the verdicts on the samples to the regions, weights and rows of the whole cohort."""

from math import nan
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .region import Region
from .summary import ABSENT
from .survey import LabelRow, Survey
from .trial import Found, Settings, Verdict


def gathered(
    survey: Survey, settings: Settings, verdicts: list[Verdict]
) -> tuple[tuple[Region, ...], NDArray[Any], tuple[LabelRow, ...]]:
    regions: list[Region] = []
    label_rows = []
    weights = np.ones(len(survey.points), object)  # a product of many primes may not fit 64 bits
    for sample, rows, verdict in zip(survey.samples, survey.rows_by_sample(), verdicts, strict=True):
        first = len(regions)
        regions += [_region(survey, sample, rows.astype(np.intp), found, first) for found in verdict.regions]
        for code, special in verdict.special.items():
            weights[rows[special]] *= settings.primes[code]
        codes = survey.codes[rows]
        for code in np.flatnonzero(settings.chosen).tolist():
            label_rows.append(_label_row(sample, survey.labels[code], codes == code, code, verdict))
    if weights.max() < 2**63:
        weights = weights.astype(np.int64)
    return tuple(regions), weights, tuple(label_rows)


def _region(survey: Survey, sample: Any, rows: NDArray[np.intp], found: Found, first: int) -> Region:
    return Region(
        label=survey.labels[found.code],
        sample=sample,
        bar=found.bar,
        pvalue=found.pvalue,
        points=rows[found.points],
        rim=rows[found.rim],
        size=found.size,
        centre=tuple(found.centre.tolist()),
        parent=None if found.parent is None else first + found.parent,
        _outline=tuple(found.outline),
    )


def _label_row(sample: Any, label: Any, has_label: NDArray[np.bool_], code: int, verdict: Verdict) -> LabelRow:
    count = int(has_label.sum())
    note = verdict.note if count else ABSENT
    own = [found for found in verdict.regions if found.code == code]
    inside = sum(int(has_label[found.points].sum()) for found in own if found.parent is None)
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
