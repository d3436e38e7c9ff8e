"""The regions and rows of all samples together, their summary, and what tables and pictures read of them."""

from collections import Counter
from dataclasses import replace
from math import isnan, nan
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..diagrams.display import Summary
from ..errors import counted, listed, quoted, shown
from ..phrases import Phrase
from ..significance.statistics import least_pvalue
from ..weights.labels import primes_for
from .inputs import Inputs, LabelRow
from .region import Region
from .trial import MUCH_WALL, SampleResult, Settings

ABSENT = "the sample lacks the label"


class Cohort(NamedTuple):
    inputs: Inputs
    regions: tuple[Region, ...]
    rows: tuple[LabelRow, ...]

    @property
    def primes(self) -> dict[Any, int]:
        return primes_for(list(self.inputs.labels))

    def region_rows(self) -> list[dict[str, Any]]:
        return [self.inputs.region_row(number, region) for number, region in enumerate(self.regions)]

    def tested_labels(self) -> list[Any]:
        return list(dict.fromkeys(row.label for row in self.rows))

    def check_tested(self, label: Any) -> None:
        if label not in self.tested_labels():
            raise ValueError(f"the label {label!r} was not tested, so it has no regions; name it in only=")


def joined_samples(
    inputs: Inputs, settings: Settings, results: list[SampleResult]
) -> tuple[tuple[Region, ...], NDArray[Any], tuple[LabelRow, ...]]:
    """There is a result for each sample. It numbers points and regions within that sample."""
    regions: list[Region] = []
    label_rows = []
    weights = np.ones(len(inputs.points), object)  # a product of many primes may not fit 64 bits
    for sample, rows, result in zip(inputs.samples, inputs.rows_by_sample(), results, strict=True):
        earlier = len(regions)
        for own in result.regions:
            points, rim = rows[own.points].astype(np.intp), rows[own.rim].astype(np.intp)
            parent = None if own.parent is None else earlier + own.parent
            regions.append(
                replace(own, label=inputs.labels[own.label], sample=sample, points=points, rim=rim, parent=parent)
            )
        for code, special in result.special.items():
            weights[rows[special]] *= settings.primes[code]
        codes = inputs.codes[rows]
        for code in np.flatnonzero(settings.chosen).tolist():
            label_rows.append(_label_row(sample, inputs.labels[code], codes == code, code, result))
    if weights.max() < 2**63:
        weights = weights.astype(np.int64)
    return tuple(regions), weights, tuple(label_rows)


def _label_row(sample: Any, label: Any, has_label: NDArray[np.bool_], code: int, result: SampleResult) -> LabelRow:
    count = int(has_label.sum())
    note = result.note if count else ABSENT
    own = [found for found in result.regions if found.label == code]
    outermost = [found for found in own if found.parent is None]
    inside = sum(int(has_label[found.points].sum()) for found in outermost)
    return LabelRow(
        sample=sample,
        label=label,
        count=count,
        share=count / len(has_label),
        longest=float(result.longest[code]),
        enrichment=float(result.enrichment[code]),
        pvalue=float(result.pvalues[code]),
        qvalue=float(result.qvalues[code]),
        regions=len(own),
        inside=nan if isnan(result.pvalues[code]) else inside / count,
        note=note,
    )


def summary_of(inputs: Inputs, rows: tuple[LabelRow, ...], alpha: float, shuffles: int, stratified: bool) -> Summary:
    title = counted(sum(row.regions for row in rows), "region")
    if inputs.has_samples:
        title += f" in {counted(len(inputs.samples), 'sample')}"
    if len(inputs.samples) > 1:
        header, table = _of_cohort(rows)
    else:
        header, table = _of_one_sample(rows)
    title += f", from {counted(shuffles, 'shuffle')}"
    within = " within each stratum" if stratified else ""
    notes = [
        f"Null model: the points stay, and the labels are shuffled{within}. Any clumping or gradient can pass.",
        f"A region has p <= {alpha:g}, and its label has q <= {alpha:g} among those of its sample. "
        f"The least p that the shuffles can give is {least_pvalue(shuffles):.3g}.",
        "Inside is the share of a label's points that lie in its regions. A lobe inside a region counts as one too.",
        *_common_labels(rows),
        *_untested(rows, inputs.has_samples),
        *filter(None, [much_wall(rows)]),
    ]
    return Summary(title, header, table, "\n".join(notes))


def _of_one_sample(rows: tuple[LabelRow, ...]) -> tuple[list[str], list[list[Any]]]:
    header = ["label", "points", "regions", "inside", "longest bar", "enrichment", "p", "q"]
    table = []
    for row in rows:
        figures = [_text(row.longest, ".4g"), *(_text(x, ".3g") for x in (row.enrichment, row.pvalue, row.qvalue))]
        table.append([shown(row.label), f"{row.count:,}", row.regions, _text(row.inside, ".0%"), *figures])
    return header, table


def _of_cohort(rows: tuple[LabelRow, ...]) -> tuple[list[str], list[list[Any]]]:
    header = ["label", "points", "samples tested", "with a region", "regions", "median inside"]
    by_label: dict[Any, list[LabelRow]] = {}
    for row in rows:
        by_label.setdefault(row.label, []).append(row)
    table = []
    for label, own in by_label.items():
        tested = [row for row in own if row.is_tested]
        points = sum(row.count for row in own)
        regions = [row.regions for row in tested]
        inside = f"{np.median([row.inside for row in tested]):.0%}" if tested else ""
        table.append([shown(label), f"{points:,}", len(tested), np.count_nonzero(regions), sum(regions), inside])
    return header, table


def _common_labels(rows: tuple[LabelRow, ...]) -> list[str]:
    """A neighbourhood must be much purer than the sample, and for such a label few are."""
    labels = dict.fromkeys(row.label for row in rows if row.is_tested and row.share > 0.5)
    return [
        f"Where {quoted(label)} has over half of a sample, its regions are only its purest patches. Its territory "
        "shows where it lies."
        for label in labels
    ]


def _untested(rows: tuple[LabelRow, ...], has_samples: bool) -> list[str]:
    reasons = {row.sample: row.note for row in rows if not row.is_tested and row.note != ABSENT}
    if not has_samples:
        return [f"Nothing was tested: {reason}." for reason in reasons.values()]
    counts = Counter(reasons.values())
    return [f"In {counted(count, 'sample')} nothing was tested: {reason}." for reason, count in counts.items()]


def much_wall(rows: tuple[LabelRow, ...]) -> str:
    """With the remedy, if that note stands on any row."""
    samples = dict.fromkeys(row.sample for row in rows if row.note == MUCH_WALL)
    if not samples:
        return ""
    where = "Much" if None in samples else f"In {listed(list(map(quoted, samples)), 5)}, much"
    return Phrase("{}{}. If that part is tissue, give a larger {gap}.", where, MUCH_WALL.removeprefix("much"))


def _text(figure: float, form: str) -> str:
    return "" if isnan(figure) else format(figure, form)
