"""Small tables for a terminal and for a notebook, and users' names for primes."""

import html
from collections.abc import Hashable, Mapping, Sequence
from math import inf
from typing import Any, NamedTuple

from ..errors import brief, printable

Labels = Mapping[Any, Any] | None


class Summary(NamedTuple):
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]
    note: str = ""
    more: "Summary | None" = None

    def text(self) -> str:
        lines = [[str(cell) for cell in row] for row in ([self.header, *self.rows] if self.rows else [])]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        body = ["  ".join(map(str.ljust, line, widths)).rstrip() for line in lines]
        text = printable("\n".join(filter(None, [self.title, *body, self.note])))
        return f"{text}\n\n{self.more.text()}" if self.more else text

    def html(self) -> str:
        def row(cells: Sequence[Any], tag: str) -> str:
            return "<tr>" + "".join(f"<{tag}>{_escape(str(cell))}</{tag}>" for cell in cells) + "</tr>"

        body = "".join(row(cells, "td") for cells in self.rows)
        table = f"<table><thead>{row(self.header, 'th')}</thead><tbody>{body}</tbody></table>" if body else ""
        note = "".join(f"<div><small>{_escape(line)}</small></div>" for line in self.note.splitlines())
        return f"<div><b>{_escape(self.title)}</b>{table}{note}</div>" + (self.more.html() if self.more else "")


def _escape(text: str) -> str:
    # A notebook would set what stands between two dollar signs as mathematics, unless each has an element of its own.
    return html.escape(text).replace("$", "<span>$</span>")


def interval_text(birth: float, death: float, threshold: float = inf) -> str:
    """Of a bar that a threshold cut off, all that is known is that it dies later."""
    return f"[{birth:.4g}, >{threshold:.4g})" if threshold < death == inf else f"[{birth:.4g}, {death:.4g})"


def label_of(prime: Any, labels: Labels) -> str:
    """The user's labels for a prime, from `{label: prime}`."""
    if labels is not None and (not isinstance(labels, Mapping) or any(isinstance(p, str) for p in labels.values())):
        raise TypeError("labels must be a mapping from label to prime, as label_weights returns")
    return ", ".join(str(label) for label, value in (labels or {}).items() if value == prime)


def part_name(prime: Any, labels: Labels) -> str:
    if prime is None:
        return "free"
    label = label_of(prime, labels)
    return f"torsion at {brief(prime)}" + (f" ({label})" if label else "")


def prime_of(label: Any, labels: Labels) -> Any:
    if not labels:
        raise ValueError(f"there is no label {label!r}, nor any other: give the builder labels=")
    if not isinstance(label, Hashable) or label not in labels:
        known = ", ".join(map(repr, list(labels)[:50])) + ", ..." * (len(labels) > 50)
        raise ValueError(f"there is no label {label!r}; the labels are {known}")
    return labels[label]
