"""What a search for regions says of itself in a terminal or a notebook."""

from collections import Counter
from math import isnan
from typing import Any

import numpy as np

from ..diagrams.display import Summary
from ..errors import counted, shown
from ..significance.statistics import least_pvalue
from .inputs import Inputs, LabelRow

ABSENT = "the sample lacks the label"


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
        *_untested(rows, inputs.has_samples),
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
        tested = [row for row in own if not row.note]
        points = sum(row.count for row in own)
        regions = [row.regions for row in tested]
        inside = f"{np.median([row.inside for row in tested]):.0%}" if tested else ""
        table.append([shown(label), f"{points:,}", len(tested), np.count_nonzero(regions), sum(regions), inside])
    return header, table


def _untested(rows: tuple[LabelRow, ...], has_samples: bool) -> list[str]:
    reasons = {row.sample: row.note for row in rows if row.note and row.note != ABSENT}
    if not has_samples:
        return [f"Nothing was tested: {reason}." for reason in reasons.values()]
    counts = Counter(reasons.values())
    return [f"In {counted(count, 'sample')} nothing was tested: {reason}." for reason, count in counts.items()]


def _text(figure: float, form: str) -> str:
    return "" if isnan(figure) else format(figure, form)
