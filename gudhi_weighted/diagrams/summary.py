"""What a diagram says of itself in a terminal or a notebook."""

from typing import Any

import numpy as np

from ..errors import brief
from .bar import Bar
from .contents import Contents
from .display import Summary, interval_text
from .table import run_starts

_LISTED = 100  # labels


def summary_of(contents: Contents, ring: Any) -> Summary:
    rows = []
    for k in contents.dimensions:
        free, torsion = (_longest(contents, k, kind) for kind in ("free", "torsion"))
        with_order = f"{_text(contents, torsion)} of order {brief(torsion.order)}" if torsion else ""
        rows.append(
            [k, contents.select(k, "free").copies.sum(), _text(contents, free), _count(contents, k), with_order]
        )
    notes = [] if rows else ["no bars"]
    if count := _cut_off(contents):
        end = f"{contents.threshold:.4g}"
        notes.append(
            f"The threshold cut off {count:,} of the bars. They are written [birth, >{end}), and count up to {end}."
        )
    if contents.left_out is not None:
        notes.append(
            f"The top dimension, {contents.left_out}, was left out. Build the tree one dimension higher, or pass "
            "persistence_dim_max=True."
        )
    if contents.top is not None:
        notes.append(f"Dimensions above {contents.top} were not computed.")
    header = ["dimension", "free bars", "longest free", "torsion bars", "longest torsion"]
    return Summary(f"Weighted diagram over {ring}", header, rows, "\n".join(notes), _by_label(contents))


def _cut_off(contents: Contents) -> int:
    alive = contents.table.take((contents.table.death == np.inf) & (contents.threshold < np.inf))
    return sum(contents.cut_off(contents.bars(alive)[0]))


def _by_label(contents: Contents) -> Summary | None:
    if not contents.labels or contents.over_fractions or contents.ring.characteristic:
        return None
    header, dimensions = ["label", "prime"], contents.dimensions
    rows = [[label, prime] for label, prime in contents.labels.items()][:_LISTED]
    for k in dimensions:
        header += [f"bars in H{k}", f"longest in H{k}"]
        for row in rows:
            row += [_count(contents, k, row[1]), _text(contents, _longest(contents, k, "torsion", row[1]))]
    more = len(contents.labels) - len(rows)
    return Summary("Torsion by label", header, rows, f"and {more:,} more" * (more > 0))


def _longest(contents: Contents, k: int, kind: str, prime: Any = None) -> Bar | None:
    return next(iter(contents.ranked(contents.select(k, kind, prime), 1)), None)


def _count(contents: Contents, k: int, prime: Any = None) -> int:
    table = contents.select(k, "torsion", prime)
    return len(run_starts(table.birth, table.death))


def _text(contents: Contents, bar: Bar | None) -> str:
    if bar is None:
        return ""
    return interval_text(bar.birth, bar.death, contents.threshold if bar.order or bar.dimension else np.inf)
