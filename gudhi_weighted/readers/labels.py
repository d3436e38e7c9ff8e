"""Columns of labels, weights and names: their spellings, and what is missing in them."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..algebra.domains import ring_of
from ..phrases import Phrase
from .frames import Objects, Table
from .text import fold, is_missing, quote, refusal

# These change the meaning, as in x² and x2, whereas full-width letters and ligatures do not.
_MEANINGFUL = ("<super>", "<sub>", "<circle>", "<fraction>", "<font>")
# A float at nearly full length, whose digits end before the units do.
_ROUNDED = re.compile(r"[+-]?[0-9][.,]([0-9]{13,16})[eE]\+?([0-9]{2,3})")


def read_labels(table: Table, columns: Sequence[int], missing: str | None, notes: list[str]) -> Objects:
    """None stands for a missing label. One from several columns is their texts with / between them."""
    may_be_empty = len(columns) > 1 and table.element is not None  # atoms often have no chain
    parts = [_labels(table, j, missing, notes, may_be_empty) for j in columns]
    if len(parts) == 1:
        return parts[0]
    rows = list(zip(*parts, strict=True))
    labels = {row: "/".join(row) for row in set(rows) if None not in row}
    if len(set(labels.values())) < len(labels):
        raise refusal("{label_column}: different rows would get one label: replace the / in their cells")
    return np.array(list(map(labels.get, rows)), object)


def _labels(table: Table, column: int, missing: str | None, notes: list[str], may_be_empty: bool) -> Objects:
    texts, _ = table.distinct(column)
    meant = {"-", "–"} if "+" in texts else set()
    if table.element is not None or fold(table.name(column)) == "element":
        meant.add("NA")  # sodium, or an atom of haem
    gaps = [text for text in texts if is_missing(text) and text not in meant and not re.search("(?i)inf|∞", text)]
    gaps = ([] if missing == "label" else gaps) + ([""] if "" in texts and not may_be_empty else [])
    if gaps and missing in ("drop", "keep"):
        fate = "dropped with their points" if missing == "drop" else "kept as ordinary points, of weight 1"
        notes.append(f"Labels that are missing ({quote(gaps)}) were {fate}.")
    spellings = _spellings([text for text in texts if text not in gaps], table.mention(column), notes)

    def label(text: str) -> str | None:
        if text in spellings or missing in ("drop", "keep"):
            return spellings.get(text)
        remedy = Phrase("{} looks missing: give {missing_labels:label}", quote(text)) if text else "is empty: add it"
        raise refusal("the label {}, or give {missing_labels:drop} or {missing_labels:keep}", remedy)

    return table.parsed(column, label)


def read_names(table: Table, column: int, kind: str, notes: list[str]) -> Objects:
    """The sample or the stratum of each point, as `kind` says."""
    texts, places = table.distinct(column)
    if not table.frame.index.all():
        raise refusal("{point_data}: a point without a row has no {}: add its row, or give {missing_labels:drop}", kind)
    if "" in texts:
        raise table.error(int(np.argmax(places == texts.index(""))), column, f"the {kind} is empty: fill it in")
    return table.parsed(column, _spellings(texts, table.mention(column), notes).get)


def _spellings(texts: list[str], column: str, notes: list[str]) -> dict[str, str]:
    """The one spelling of each text. Those that look like a slip in typing another get a note."""
    firsts: dict[str, str] = {}
    spellings = {text: firsts.setdefault(plain_form(text), text) for text in texts}
    if merged := {first: _tidy(first) for text, first in spellings.items() if text != first}:
        notes.append(f"In column {column}, Unicode forms and spaces were merged: {quote(merged.values())}.")
    lasts = {text.casefold().removesuffix("."): text for text in firsts.values()}
    twins = [(text, last) for text in firsts.values() if (last := lasts[text.casefold().removesuffix(".")]) != text]
    if twins:
        notes.append(f"In column {column}, {quote(twins[0])} differ only in case or a full stop, and were kept apart.")
    return {text: merged.get(first, first) for text, first in spellings.items()}


def plain_form(label: str) -> str:
    signs = "" if label.isascii() else re.sub("[\u200b\ufeff\u2060]", "", label)
    forms: list[Any] = ["NFD" if unicodedata.decomposition(sign).startswith(_MEANINGFUL) else "NFKD" for sign in signs]
    return _tidy("".join(map(unicodedata.normalize, forms, signs)) or label)


def _tidy(label: str) -> str:
    return unicodedata.normalize("NFC", " ".join(label.split()))


def read_weights(table: Table, column: int, notes: list[str]) -> Objects:
    table = table.with_text([column])
    stored = table.frame[column].dtype
    if stored.kind == "f":  # by the library's rule, which refuses a float that may have been rounded
        weights = table.parsed(column, lambda cell: int(ring_of(None).convert(stored.type(cell or "nan"))))
    else:
        weights = table.parsed(column, table.notation.integer)
        written = filter(None, map(_ROUNDED.fullmatch, table.distinct(column)[0]))
        if rounded := [match[0] for match in written if len(match[1]) < int(match[2])]:
            notes.append(f"The weight {quote(rounded[0])} was read as written; if rounded, its primes are wrong.")
    if zeros := np.count_nonzero(weights == 0):
        note = "{} of {} points have weight 0 and are dropped; if column {} marks classes, give it as {label_column}."
        notes.append(Phrase(note, zeros, len(weights), table.mention(column)))
    return weights
