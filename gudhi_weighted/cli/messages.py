"""What every job of the command says, and how it spells the library's arguments."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from ..errors import shown
from ..filtrations.duplicates import MERGES, DuplicatePoints
from ..phrases import Phrase, spelt
from ..readers.reading import Reading
from ..readers.tables import contents_in_words

# Any other argument is the flag of its own name.
_WORDS = {
    "max_edge_length": "--threshold",
    "max_homology_dimension": "--max-dimension",
    "n_permutations": "--permutations",
    "n_neighbors": "--neighbors",
    "as_labels": "--label-column",
    "as_network": "give the lengths of its shortest paths",
    "through_option": "--through",
    "labels_or_weights": "--label-column, or a --weight-column whose weights",
    "pairs_need": "--pairs needs",
}


def as_flag(name: str, value: str) -> str:
    if name in _WORDS:
        return _WORDS[name]
    flag = "--" + name.replace("_", "-")
    return f"{flag} {value}" if value else flag


def tell(message: str) -> None:
    """Write a line on standard error now, since the summary may be long in coming."""
    if sys.stderr is not None:  # where it is closed, `print` would take standard output
        print(f"gudhi-weighted: {spelt(message, as_flag)}", file=sys.stderr, flush=True)


def warn(warning: str) -> None:
    tell(Phrase("warning: {}", warning))


def tell_what_was_read(table: Reading) -> None:
    tell("read " + contents_in_words(table))
    for note in table.notes:
        tell(Phrase("note: {}", note))


@contextmanager
def errors_about(table: Reading) -> Iterator[None]:
    """Let the library's errors name the rows of the user's file."""
    try:
        yield
    except DuplicatePoints as error:
        first, second = (table.lines[row] for row in error.rows)
        raise ValueError(
            f"rows {first} and {second} are the same point with different weights, and an alpha complex keeps only "
            f"one; pass --complex cech, which keeps both, or --merge-duplicates {'|'.join(MERGES)}"
        ) from None


def input_lines(table: Reading) -> list[str]:
    """The first lines of a summary: what was read, and what was assumed."""
    source = "a distance matrix"
    if table.coordinates:
        source = "coordinates: " + ", ".join(map(shown, table.coordinates))
    notes = [f"note: {spelt(note, as_flag)}" for note in table.notes]
    return [f"{len(table.lines)} points; {source}", *notes]
