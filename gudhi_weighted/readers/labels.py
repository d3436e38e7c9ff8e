"""A column of labels: spellings of one label, missing labels, and signs that the column is the wrong one."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable

from ..errors import listed
from ..phrases import Phrase
from .grids import Grid
from .text import UNCOMPUTED, UNCOMPUTED_CAUSE, TableError, fold, is_missing, quote

MISSING_LABELS = ("error", "drop", "keep")

# These change the meaning, as in x² and x2, whereas full-width letters and ligatures do not.
_MEANINGFUL = ("<super>", "<sub>", "<circle>", "<fraction>", "<font>")
_WITHOUT_WIDTH = re.compile("[\u200b\ufeff\u2060]")
_INFINITE = re.compile("(?i)inf|∞")
_FATES = {
    None: Phrase("kept as labels like any other; see {missing_labels}"),
    "drop": "dropped with their points",
    "keep": "kept as ordinary points, of weight 1",
}
_MOST_LISTED = 8
# Among at least this many points, this share of different labels suggests the wrong column.
_ENOUGH_POINTS = 8
_NEARLY_ALL = 0.85


def read_labels(grid: Grid, column: int, missing: str | None, notes: list[str]) -> list[str | None]:
    """The labels, with None for those that count as missing. `missing` is the argument `missing_labels`."""
    cells = grid.column(column)
    counts = Counter(cells)
    refuse_formulas(grid, column, counts)
    holds_elements = column == grid.element or fold(grid.name(column)) == "element"
    gaps = _missing_labels(counts, holds_elements)
    if missing == "error":
        _refuse_first(gaps, grid, column)
    if missing is None and "" in gaps:
        _refuse_first([""], grid, column)
    if missing == "drop" and len(gaps) == len(counts):
        raise TableError(f"every label in column {grid.mention(column)} is missing, so no point is left")
    if gaps:
        which = f"{_listed(gaps)}; {sum(counts[gap] for gap in gaps)} of {len(cells)}"
        notes.append(Phrase("Labels that look missing ({}) were {}.", which, _FATES[missing]))
    absent = set(gaps) if missing else set()
    spellings = spellings_of([label for label in counts if label not in absent], "Labels", notes)
    labelled = sum(counts[label] for label in spellings)
    _note_doubts(dict.fromkeys(spellings.values()), labelled, grid.mention(column), notes)
    return list(map(spellings.get, cells))


def _refuse_first(gaps: list[str], grid: Grid, column: int) -> None:
    if not gaps:
        return
    cells = grid.column(column)
    row = min(map(cells.index, gaps))
    cause = f"the label {quote(cells[row])} looks missing" if cells[row] else "the label is empty"
    raise grid.error(
        row, column, Phrase("{}: fill it in, or give {missing_labels:drop} or {missing_labels:keep}", cause)
    )


def refuse_formulas(grid: Grid, column: int, cells: Collection[str]) -> None:
    if UNCOMPUTED in cells:
        raise grid.error(grid.column(column).index(UNCOMPUTED), column, UNCOMPUTED_CAUSE)


def spellings_of(labels: list[str], subject: str, notes: list[str]) -> dict[str, str]:
    """The one spelling of each label. A note calls them `subject`."""
    spellings = {label: label for label in labels}
    groups = _alike(labels, plain_form)
    for group in groups:
        spellings |= dict.fromkeys(group, _tidy(group[0]))
    if groups:
        example = quote(_tidy(groups[0][0]))
        notes.append(f"{subject} that differ only in Unicode form or in spaces were merged, such as {example}.")
    return spellings


def _missing_labels(labels: Counter[str], holds_elements: bool) -> list[str]:
    meant = set()
    if holds_elements:
        meant.add("NA")  # sodium
    if "+" in labels:
        meant |= {"-", "–"}
    gaps = [label for label in labels if not label or is_missing(label)]
    return [label for label in gaps if label not in meant and not _INFINITE.search(label)]


def plain_form(label: str) -> str:
    if not label.isascii():
        label = "".join(map(_plain_sign, _WITHOUT_WIDTH.sub("", label)))
    return _tidy(label)


def _plain_sign(sign: str) -> str:
    if unicodedata.decomposition(sign).startswith(_MEANINGFUL):
        return sign
    return unicodedata.normalize("NFKD", sign)


def _tidy(label: str) -> str:
    return unicodedata.normalize("NFC", " ".join(label.split()))


def _alike(labels: Iterable[str], form: Callable[[str], str]) -> list[list[str]]:
    """The groups of two or more labels that have the same form."""
    groups = defaultdict(list)
    for label in labels:
        groups[form(label)].append(label)
    return [group for group in groups.values() if len(group) > 1]


def note_near_twins(names: Collection[str], subject: str, notes: list[str]) -> None:
    """Note the names that look like a slip in typing another. The note calls them `subject`."""
    cased = [name for group in _alike(names, str.casefold) for name in group]
    if cased:
        notes.append(f"{subject} that differ only in case were kept apart: {_listed(cased)}.")
    dotted = [name for group in _alike(names, _without_full_stop) for name in group]
    if dotted:
        notes.append(f"{subject} that differ only in a full stop were kept apart: {_listed(dotted)}.")


def _without_full_stop(name: str) -> str:
    return name.removesuffix(".") or name


def _note_doubts(distinct: Collection[str], labelled: int, column: str, notes: list[str]) -> None:
    note_near_twins(distinct, "Labels", notes)
    if labelled >= _ENOUGH_POINTS and len(distinct) >= _NEARLY_ALL * labelled:
        finding = f"Nearly every label in column {column} is different ({len(distinct)} among {labelled} points)"
        notes.append(Phrase("{}, as with names or measurements; check {label_column}.", finding))


def _listed(labels: list[str]) -> str:
    return listed([quote(label) if label else "empty" for label in labels], _MOST_LISTED)
