"""Small tables for a terminal and for a notebook, and users' names for primes."""

import html
import re
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Mapping, Sequence
from math import inf
from typing import Any, NamedTuple

from ..arguments import as_items
from ..errors import brief, listed, printable, quoted, shown
from ..phrases import Phrase

Labels = Mapping[Any, Any] | None  # `{label: prime}`

_MOST_IN_ERROR = 50  # labels


class Summary(NamedTuple):
    """A titled table with a note below it, and perhaps one more summary after that."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]
    note: str = ""
    more: "Summary | None" = None

    def text(self) -> str:
        lines = [self.title, *self._text_table(), self.note]
        text = printable("\n".join(line for line in lines if line))
        if self.more is not None:
            text += "\n\n" + self.more.text()
        return text

    def _text_table(self) -> list[str]:
        if not self.rows:
            return []
        table = [[str(cell) for cell in row] for row in [self.header, *self.rows]]
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        lines = []
        for row in table:
            padded = [cell.ljust(width) for cell, width in zip(row, widths, strict=True)]
            lines.append("  ".join(padded).rstrip())
        return lines

    def html(self) -> str:
        note = "".join(f"<div><small>{_escape(line)}</small></div>" for line in self.note.splitlines())
        markup = f"<div><b>{_escape(self.title)}</b>{self._html_table()}{note}</div>"
        if self.more is not None:
            markup += self.more.html()
        return markup

    def _html_table(self) -> str:
        if not self.rows:
            return ""
        head = _html_row(self.header, "th")
        body = "".join(_html_row(row, "td") for row in self.rows)
        return f"<table><thead>{head}</thead><tbody>{body}</tbody></table>"


class Summarised(ABC):
    """A result that shows as its summary, in a terminal and in a notebook."""

    @abstractmethod
    def _summary(self) -> Summary: ...

    def __repr__(self) -> str:
        return self._summary().text()

    def _repr_html_(self) -> str:
        return self._summary().html()


def _html_row(row: Sequence[Any], tag: str) -> str:
    cells = "".join(f"<{tag}>{_escape(str(cell))}</{tag}>" for cell in row)
    return f"<tr>{cells}</tr>"


def _escape(text: str) -> str:
    # A notebook would set mathematics from each of these signs on, unless it has an element of its own.
    return re.sub(r"\$|\\(?=[(\[\\]|begin|(eq)?ref)", r"<span>\g<0></span>", html.escape(text))


def interval_text(birth: float, death: float, threshold: float = inf) -> str:
    """Of a bar that a threshold cut off, all that is known is that it dies later."""
    if death == inf and threshold < inf:
        return f"[{birth:.4g}, >{threshold:.4g})"
    return f"[{birth:.4g}, {death:.4g})"


def check_labels(labels: Any) -> None:
    if labels is None:
        return
    if not isinstance(labels, Mapping) or any(isinstance(prime, str) for prime in labels.values()):
        raise TypeError("labels must be a mapping from label to prime, as label_weights returns")


def label_of(prime: Any, labels: Labels) -> str:
    """The user's labels for a prime, or "" if it has none."""
    if labels is None:
        return ""
    return ", ".join(str(label) for label in labels if labels[label] == prime)


def part_name(prime: Any, labels: Labels) -> str:
    """The name of the torsion at a prime, or for None that of the free bars."""
    if prime is None:
        return "free"
    name = f"torsion at {brief(prime)}"
    label = shown(label_of(prime, labels))
    return f"{name} ({label})" if label else name


def prime_of(label: Any, labels: Labels) -> Any:
    if not labels:
        raise ValueError(f"there is no label {label!r}, nor any other: give the builder labels=")
    if not is_among(label, labels):
        raise ValueError(f"there is no label {label!r}; the labels are {list_labels(labels)}")
    return labels[label]


def primes_of(label: Any, labels: Labels) -> list[Any]:
    """The primes of one label, or of a list of them. A tuple may be either."""
    if isinstance(label, str) or not isinstance(label, Iterable) or is_among(label, labels):
        return [prime_of(label, labels)]
    return [prime_of(each, labels) for each in as_items(label, "label")]


def chosen_labels(only: Any, primes: dict[Any, Any]) -> list[Any]:
    """Those that `only` names, in the order of `primes`. It is None for all, one label, or a collection of them."""
    if only is None:
        return list(primes)
    is_label = isinstance(only, Hashable) and only in primes
    if is_label or isinstance(only, str | bytes) or not isinstance(only, Iterable):
        only = [only]
    chosen = {prime_of(label, primes) for label in as_items(only, "only")}
    if not chosen:
        raise ValueError(Phrase("{only} names no label; leave it out to test them all"))
    return [label for label, prime in primes.items() if prime in chosen]


def is_among(label: Any, labels: Labels) -> bool:
    return labels is not None and isinstance(label, Hashable) and label in labels


def list_labels(labels: Iterable[Any]) -> str:
    return listed(list(map(quoted, labels)), _MOST_IN_ERROR)
