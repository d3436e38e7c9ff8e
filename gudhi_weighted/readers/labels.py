"""A column of labels: spellings of one label, missing labels, and signs that the column is the wrong one."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable

from .grids import Grid
from .text import TableError, fold, is_missing, quote

MISSING_LABELS = ("error", "drop", "keep")

# These change the meaning, as in x² and x2, whereas full-width letters and ligatures do not.
_MEANINGFUL = ("<super>", "<sub>", "<circle>", "<fraction>", "<font>")


def read_labels(grid: Grid, column: int, missing: str | None, notes: list[str]) -> list[str | None]:
    """The labels, with None for those that count as missing. `missing` is the value of `--missing-labels`."""
    cells = grid.column(column)
    counts = Counter(cells)
    gaps = _missing_labels(counts, elements=column == grid.element or fold(grid.name(column)) == "element")
    refused = set(gaps) if missing == "error" else {""} & set(gaps) if missing is None else set()
    if refused:
        row = min(map(cells.index, refused))
        cause = f"the label {quote(cells[row])} looks missing" if cells[row] else "the label is empty"
        raise grid.error(row, column, f"{cause}: fill it in, or give --missing-labels drop or --missing-labels keep")
    if missing == "drop" and len(gaps) == len(counts):
        raise TableError(f"every label in column {grid.mention(column)} is missing, so no point is left")
    if gaps:
        fate = {
            None: "kept as labels like any other; see --missing-labels",
            "drop": "dropped with their points",
            "keep": "kept as ordinary points, of weight 1",
        }[missing]
        total = sum(counts[gap] for gap in gaps)
        notes.append(f"Labels that look missing ({_listed(gaps)}; {total} of {len(cells)}) were {fate}.")
    spelling: dict[str, str | None] = {label: None if missing and label in gaps else label for label in counts}
    for spellings in _alike([label for label in counts if spelling[label]], _plain_form):
        spelling |= dict.fromkeys(spellings, merged := unicodedata.normalize("NFC", " ".join(spellings[0].split())))
        if not any("Unicode form" in note for note in notes):
            notes.append(f"Labels that differ only in Unicode form or in spaces were merged, such as {quote(merged)}.")
    labels = list(map(spelling.__getitem__, cells))
    _note_doubts(labels, grid.mention(column), notes)
    return labels


def _missing_labels(labels: Counter[str], elements: bool) -> list[str]:
    meant = {"NA"} if elements else set()  # sodium
    if "+" in labels:
        meant |= {"-", "–"}
    gaps = [label for label in labels if not label or is_missing(label)]
    return [label for label in gaps if label not in meant and not re.search("(?i)inf|∞", label)]


def _plain_form(label: str) -> str:
    if not label.isascii():
        label = "".join(
            sign if unicodedata.decomposition(sign).startswith(_MEANINGFUL) else unicodedata.normalize("NFKD", sign)
            for sign in label.replace("\u200b", "").replace("\ufeff", "").replace("\u2060", "")
        )
    return unicodedata.normalize("NFC", " ".join(label.split()))


def _alike(labels: Iterable[str], form: Callable[[str], str]) -> list[list[str]]:
    """The groups of two or more labels that have the same form."""
    groups = defaultdict(list)
    for label in labels:
        groups[form(label)].append(label)
    return [group for group in groups.values() if len(group) > 1]


def _note_doubts(labels: list[str | None], column: str, notes: list[str]) -> None:
    present = [label for label in labels if label is not None]
    distinct = dict.fromkeys(present)
    if cased := [label for group in _alike(distinct, str.casefold) for label in group]:
        notes.append(f"Labels that differ only in case were kept apart: {_listed(cased)}.")
    if len(present) >= 8 and len(distinct) >= 0.85 * len(present):
        notes.append(
            f"Nearly every label in column {column} is different ({len(distinct)} among {len(present)} points), "
            "as with names or measurements; check --label-column."
        )


def _listed(labels: list[str]) -> str:
    return ", ".join(quote(label) if label else "empty" for label in labels[:8]) + (", ..." if len(labels) > 8 else "")
