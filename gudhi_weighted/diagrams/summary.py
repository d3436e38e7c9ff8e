"""What a diagram says of itself in a terminal or a notebook."""

from typing import Any

import numpy as np

from ..errors import brief, shown
from .bar import Bar, is_component
from .contents import Contents
from .display import Summary, interval_text
from .table import BarTable

OWN_TORSION = "The data has torsion of its own. It belongs to no label, so a label's bars differ from its prime's."

MOST_LABELS = 100


def summary_of(contents: Contents, ring: Any) -> Summary:
    header = ["dimension", "free bars", "longest free", "torsion bars", "longest torsion"]
    rows = [_row(contents, k) for k in contents.dimensions]
    return Summary(f"Weighted diagram over {ring}", header, rows, notes_on([contents]), _by_label(contents.by_label))


def _row(contents: Contents, k: int) -> list[Any]:
    free = contents.select(k, "free")
    torsion = contents.select(k, "torsion")
    longest_free = bar_text(contents, contents.longest_among(free))
    longest_torsion = ""
    bar = contents.longest_among(torsion)
    if bar is not None:
        longest_torsion = f"{bar_text(contents, bar)} of order {brief(bar.order)}"
    return [k, free.copies.sum(), longest_free, _count_distinct(torsion), longest_torsion]


def notes_on(diagrams: list[Contents]) -> str:
    """The lines below a summary of some diagrams, which differ only in their bars."""
    contents = diagrams[0]
    notes = []
    if not any(diagram.dimensions for diagram in diagrams):
        notes.append("no bars")
    cut_off = sum(map(_count_cut_off, diagrams))
    if cut_off:
        end = f"{contents.threshold:.4g}"
        notes.append(
            f"The threshold cut off {cut_off:,} of the bars. They are written [birth, >{end}), and count up to {end}."
        )
    if contents.has_own_torsion:
        notes.append(OWN_TORSION)
    k = contents.endless
    if k is not None and len(contents.select(k, "torsion").birth):
        notes.append(
            f"No torsion bar of dimension {k} can end in this image. To see which holes hold a special pixel, call "
            f"remnants({k}, through=True)."
        )
    if contents.left_out is not None:
        notes.append(
            f"The top dimension, {contents.left_out}, was left out. Build the tree one dimension higher, or pass "
            "persistence_dim_max=True."
        )
    if contents.top is not None:
        notes.append(f"Dimensions above {contents.top} were not computed.")
    return "\n".join(notes)


def _count_cut_off(contents: Contents) -> int:
    if contents.threshold == np.inf:
        return 0
    alive = contents.table.take(contents.table.death == np.inf)
    return sum(contents.cut_off(contents.bars(alive)))


def _by_label(contents: Contents) -> Summary | None:
    over_a_field = contents.over_fractions or contents.ring.characteristic
    if not contents.labels or over_a_field:
        return None
    dimensions = contents.dimensions
    header = ["label", "prime"]
    for k in dimensions:
        header += [f"bars in H{k}", f"longest in H{k}"]
    rows = []
    for label, prime in list(contents.labels.items())[:MOST_LABELS]:
        row = [shown(label), prime]
        for k in dimensions:
            torsion = contents.select(k, "torsion", prime)
            row += [_count_distinct(torsion), bar_text(contents, contents.longest_among(torsion))]
        rows.append(row)
    more = len(contents.labels) - len(rows)
    note = f"and {more:,} more" if more else ""
    return Summary("Torsion by label", header, rows, note)


def _count_distinct(table: BarTable) -> int:
    return len(table.distinct().birth)


def bar_text(contents: Contents, bar: Bar | None) -> str:
    """A longest bar. The longest free one in dimension 0 never dies, whatever the threshold."""
    if bar is None:
        return ""
    if contents.has_eldest and is_component(bar):
        return interval_text(bar.birth, bar.death)
    return interval_text(bar.birth, bar.death, contents.threshold)
