"""The columns of the table of located bars, and its summary. Neither needs pandas."""

from itertools import pairwise
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..diagrams.display import Summary, interval_text
from ..engine.chains import ends_of
from ..engine.lists import Lists
from ..errors import counted, shown
from .table import LocationTable, Setting

_MOST_ROWS = 10


def columns_of(table: LocationTable, setting: Setting, with_points: bool = False) -> dict[str, NDArray[Any]]:
    """Those that apply."""
    columns = {"birth": table.birth, "death": table.death, "length": table.length, "n_points": table.points.sizes}
    if setting.labels:
        columns["composition"] = _compositions(table.points, setting)
    if setting.torsion_of is not None:
        columns["n_inside"] = table.inside.sizes
    elif setting.labels:
        names = _objects(list(map(str, setting.labels)))
        for name, labels in [("labels_to_form", table.labels_to_form), ("labels_to_fill", table.labels_to_fill)]:
            columns[name] = _joined(labels, names, ", ")
    columns |= zip("xyz", table.centre.T, strict=False)
    columns |= zip(["value_to_form", "value_to_fill"], table.values.T, strict=False)
    if setting.threshold < np.inf:
        columns["cut_off"] = table.is_cut_off
    if with_points:
        named, starts = _of_one_type(setting.named(table.points.items)), table.points.starts.tolist()
        columns["points"] = _objects([tuple(named[start:stop]) for start, stop in pairwise(starts)])
    return columns


def _of_one_type(points: list[Any]) -> list[Any]:
    """Parquet takes no column of mixed names, so those become text."""
    parts = [part for point in points if isinstance(point, tuple) for part in point]
    is_plain = len(set(map(type, points))) <= 1 and all(isinstance(point, Real | str | tuple) for point in points[:1])
    return points if is_plain and len(set(map(type, parts))) <= 1 else list(map(str, points))


def _objects(items: list[Any]) -> NDArray[np.object_]:
    return np.fromiter(items, object, len(items))


def _joined(lists: Lists, words: NDArray[np.object_], separator: str) -> NDArray[np.object_]:
    """The text of each list of places among some words."""
    is_first = np.zeros(len(lists.items), bool)
    has_words = lists.sizes > 0
    starts = lists.starts[:-1][has_words]
    is_first[starts] = True
    parts = np.where(is_first, words[lists.items], (separator + words)[lists.items])
    texts = np.full(lists.total, "", object)
    texts[has_words] = np.add.reduceat(parts, starts)
    return texts


def _compositions(points: Lists, setting: Setting) -> NDArray[np.object_]:
    """Such as "O6 Si6". A label that ends in a digit is set off from its count."""
    labels = setting.labels_of(points)
    pairs, counts = np.unique(labels.owners.astype(np.int64) << 32 | labels.items, return_counts=True)
    terms, places = np.unique(pairs << 32 | counts, return_inverse=True)
    names = [name + "×" * name[-1:].isdigit() for name in map(str, setting.labels)]
    words = _objects([f"{names[term >> 32]}{term & 0xFFFFFFFF}" for term in terms.tolist()])
    return _joined(Lists(ends_of(np.bincount(pairs >> 32, minlength=points.total)), places), words, " ")


def summary_of(table: LocationTable, setting: Setting) -> Summary:
    """The first bars, and what there is to say of all."""
    count = len(table.birth)
    is_torsion = setting.torsion_of is not None
    title = counted(count, "torsion bar" if is_torsion else "bar")
    if setting.torsion_of is not None:
        title += f" of {shown(setting.labels[setting.torsion_of])}"
    title += f" in dimension {setting.dimension}"
    if setting.unit:
        title += f", in {setting.unit}"

    first = table.take(np.arange(min(count, _MOST_ROWS)))
    columns = columns_of(first, setting)
    ends = zip(first.birth, first.death, np.where(first.is_cut_off, setting.threshold, np.inf), strict=True)
    texts = {"bar": [interval_text(*own) for own in ends]}
    for name in [name for name in columns if name not in ("birth", "death", "length", "cut_off")]:
        texts[name] = [f"{cell:.4g}" if isinstance(cell, float) else shown(cell) for cell in columns[name].tolist()]

    notes = [f"These are the first {_MOST_ROWS}."] if count > _MOST_ROWS else []
    if endless := int(np.count_nonzero(table.death == np.inf)):
        notes.append(f"Alive at the {'threshold' if table.is_cut_off.any() else 'end'}: {counted(endless, 'bar')}.")
    if in_doubt := int(np.count_nonzero(table.is_in_doubt)):
        notes.append(f"The search for a shorter loop was stopped for {counted(in_doubt, 'bar')}.")
    note = "\n".join([*notes, *setting.notes])
    return Summary(title, list(texts), list(zip(*texts.values(), strict=True)), note)
